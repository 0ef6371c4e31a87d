"""Behind a company's network: a proxy and an authority of its own, both on loopback."""

import os
import ssl
import urllib.request

import pytest
import trustme

from fxtail.errors import NetworkError, SourceError
from fxtail.sources.network import bypass_proxy
from fxtail.sources.publishers.http import fetch
from tests.support.processes import free_port
from tests.support.publisher import Reply, StandInPublisher


@pytest.fixture(autouse=True)
def _no_proxy_variables(monkeypatch):
    for scheme in ("http", "https", "all", "no"):
        for name in (f"{scheme}_proxy", f"{scheme.upper()}_PROXY"):
            monkeypatch.setenv(name, "")  # so that it is put back, though the code sets it
            monkeypatch.delenv(name)


@pytest.fixture
def proxy():
    with StandInPublisher() as server:
        server.answer = lambda _: Reply("through the proxy")
        yield server


def test_the_systems_proxy_survives_the_exception_for_prefect(proxy, publisher, monkeypatch):
    def as_on_windows_and_macos():
        return urllib.request.getproxies_environment() or {"http": proxy.url}

    monkeypatch.setattr(urllib.request, "getproxies", as_on_windows_and_macos)
    bypass_proxy("localhost")
    assert as_on_windows_and_macos() == {"http": proxy.url, "no": "localhost"}
    assert fetch(publisher.url, 5) == b"through the proxy"


def test_a_users_own_exceptions_are_kept(monkeypatch):
    monkeypatch.setenv("NO_PROXY", "intranet")
    bypass_proxy("localhost")
    assert os.environ["no_proxy"] == "intranet,localhost"


def test_a_proxy_that_fails_is_named_without_its_password(proxy, publisher, monkeypatch):
    proxy.answer = lambda _: Reply(status=407)
    monkeypatch.setenv("HTTP_PROXY", proxy.url.replace("//", "//me:s3cr3t@"))
    with pytest.raises(NetworkError, match="the proxy refused") as refused:
        fetch(publisher.url, 5)
    monkeypatch.setenv("HTTP_PROXY", f"http://me:s3cr3t@127.0.0.1:{free_port()}")
    with pytest.raises(SourceError, match="the proxy cannot be reached") as absent:
        fetch(publisher.url, 5)
    assert "s3cr3t" not in f"{refused.value}{absent.value}"


def test_an_unknown_authority_is_named_and_can_be_trusted(monkeypatch):
    authority, tls = trustme.CA(), ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    authority.issue_cert("127.0.0.1").configure_cert(tls)
    with StandInPublisher(tls) as server:
        server.answer = lambda _: Reply("rates")
        with pytest.raises(NetworkError, match="TLS certificate is not trusted"):
            fetch(server.url, 5)
        authority.cert_pem.write_to_path("company.pem")
        monkeypatch.setenv("SSL_CERT_FILE", "company.pem")
        assert fetch(server.url, 5) == b"rates"
