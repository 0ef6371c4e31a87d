"""Fetch one address, and sort every failure into those that may pass and those that will not."""

import re
import time
from contextlib import suppress
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime
from urllib.parse import urlsplit
from urllib.request import getproxies, proxy_bypass

import httpx

from fxtail import __version__
from fxtail.errors import NetworkError, SourceError, TransientSourceError
from fxtail.reading import limits
from fxtail.reading.files.unpacking import is_web_page
from fxtail.sources.network import honour_system_exceptions, tls_context

_NOTHING = (204, 304, 404)
_MAY_PASS = (408, 425, 429, 500, 502, 503, 504, 520, 521, 522, 523, 524)  # from 520, Cloudflare's
_CONNECT_SECONDS = 15


def _retry_after(response: httpx.Response) -> float | None:
    text = response.headers.get("retry-after", "").strip()
    if text.isdigit():
        return float(text)
    with suppress(ValueError, TypeError):
        return max((parsedate_to_datetime(text) - datetime.now(UTC)).total_seconds(), 0.0)
    return None


def _body(response: httpx.Response, deadline: float) -> bytes:
    too_large = SourceError(
        f"the reply is over the limit of {limits.MAX_REPLY_BYTES // limits.MEGABYTE} MB"
    )
    if int(response.headers.get("content-length", 0)) > limits.MAX_REPLY_BYTES:
        raise too_large
    body = bytearray()
    for chunk in response.iter_bytes():
        body += chunk
        if len(body) > limits.MAX_REPLY_BYTES:
            raise too_large
        if time.monotonic() > deadline:
            raise TransientSourceError("the reply came too slowly")
    return bytes(body)


def _unreachable(url: str, error: httpx.TransportError) -> SourceError:
    """A proxy's address may hold a password, and is not repeated."""
    cause, target = str(error) or "no answer", urlsplit(url)
    if re.search(r"(?i)certificate|not trusted", cause):
        advice = "If your network inspects TLS, add its authority to the system's certificates"
        return NetworkError(
            f"its TLS certificate is not trusted ({cause}). {advice}, or name it in SSL_CERT_FILE"
        )
    if re.search(r"SSL|TLS", cause):
        return TransientSourceError(f"the TLS handshake failed ({cause})")
    if isinstance(error, httpx.ProxyError) and re.search(r"\b40[137]\b", cause):
        advice = "Give its login in HTTPS_PROXY, or have this address allowed"
        return NetworkError(f"the proxy refused ({cause}). {advice}")
    is_proxied = {target.scheme, "all"} & set(getproxies()) and not proxy_bypass(
        target.hostname or ""
    )
    if is_proxied:
        return TransientSourceError(f"the proxy cannot be reached, or cannot reach it ({cause})")
    return TransientSourceError(f"it cannot be reached ({cause})")


def fetch(url: str, timeout_seconds: float) -> bytes:
    """Return the reply's body, which is empty if the publisher says that it has nothing.

    A failure raises SourceError, or TransientSourceError if trying again may help.
    """
    deadline = time.monotonic() + timeout_seconds
    honour_system_exceptions(urlsplit(url).hostname or "")
    try:
        with httpx.stream(
            "GET",
            url,
            timeout=httpx.Timeout(timeout_seconds, connect=min(timeout_seconds, _CONNECT_SECONDS)),
            follow_redirects=True,
            verify=tls_context(),
            headers={"User-Agent": f"fxtail/{__version__}"},
        ) as response:
            answer = f"it answered {response.status_code} {response.reason_phrase}"
            if response.status_code in _NOTHING:
                return b""
            if response.status_code in _MAY_PASS:
                raise TransientSourceError(answer, _retry_after(response))
            if response.status_code == httpx.codes.PROXY_AUTHENTICATION_REQUIRED:
                raise httpx.ProxyError(answer)
            if not response.is_success:
                raise SourceError(answer)
            body = _body(response, deadline)
    except httpx.ConnectTimeout as error:
        raise _unreachable(url, error) from None
    except httpx.TimeoutException:
        raise TransientSourceError(f"no answer came in {timeout_seconds:g} s") from None
    except (httpx.RemoteProtocolError, httpx.DecodingError):
        raise TransientSourceError("the reply was cut off") from None
    except (httpx.TooManyRedirects, httpx.InvalidURL, httpx.UnsupportedProtocol) as error:
        raise SourceError(f"its address leads nowhere ({error})") from None
    except httpx.TransportError as error:
        raise _unreachable(url, error) from None
    if is_web_page(body[:1000].decode("utf-8-sig", errors="replace")):
        raise TransientSourceError("it sent a web page in place of data")
    return body
