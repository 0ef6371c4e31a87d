"""Go out as the rest of the machine does: through its proxy, trusting its certificates."""

import os
import ssl
import urllib.request
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import certifi
import truststore


def bypass_proxy(host: str) -> None:
    """Add `host` to the no_proxy variables.

    Any proxy variable hides the settings of Windows and macOS, so those are written out first.
    """
    for scheme, address in urllib.request.getproxies().items():
        if scheme in ("http", "https") and f"{scheme.upper()}_PROXY" not in os.environ:
            os.environ.setdefault(f"{scheme}_proxy", address)
    bypassed = (os.environ.get("no_proxy") or os.environ.get("NO_PROXY") or "").split(",")
    hosts = ",".join(filter(None, dict.fromkeys([*bypassed, host])))
    os.environ["no_proxy"] = os.environ["NO_PROXY"] = "*" if "*" in bypassed else hosts


def honour_system_exceptions(host: str) -> None:
    """Bypass the proxy for `host` if Windows or macOS lists it as an exception."""
    for name in ("proxy_bypass_registry", "proxy_bypass_macosx_sysconf"):
        if host and (is_exception := getattr(urllib.request, name, None)) and is_exception(host):
            bypass_proxy(host)


def tls_context() -> ssl.SSLContext:
    """Return a context that trusts the system's authorities, and certifi's for a bare container."""
    context = truststore.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
    context.load_verify_locations(certifi.where())
    for variable, kind in (("SSL_CERT_FILE", "cafile"), ("SSL_CERT_DIR", "capath")):
        if (path := os.environ.get(variable)) and Path(path).exists():
            context.load_verify_locations(**{kind: path})
    return context


@contextmanager
def trusting_the_system() -> Iterator[None]:
    """Make `ssl` trust the system's authorities meanwhile, for a library that takes no context."""
    is_injected = ssl.SSLContext is truststore.SSLContext
    truststore.inject_into_ssl()
    try:
        yield
    finally:
        if not is_injected:
            truststore.extract_from_ssl()
