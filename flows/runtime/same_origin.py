"""Keep web pages away from our Prefect server, which has no login.

A browser lets any page send requests to loopback. It names that page in Origin, and the name that
it looked up in Host, so a foreign one in either is refused.
"""

import os
from collections.abc import Awaitable, Callable
from typing import Any

App = Callable[[Any, Any, Any], Awaitable[None]]

_LOOPBACK = ("127.0.0.1", "localhost")
_TRUSTED = "PREFECT_SERVER_CORS_ALLOWED_ORIGINS"
_REFUSAL = (
    "fxtail's Prefect server answers only its own pages. To reach it through a proxy, name the "
    f"proxy's address in {_TRUSTED}."
)


def _is_ours(headers: dict[bytes, bytes], port: int, trusted: set[str]) -> bool:
    host = headers.get(b"host", b"").decode("latin-1").lower()
    # Any port will do in Host, since a tunnel may have its own.
    is_loopback = host.partition(":")[0] in _LOOPBACK
    if not is_loopback and not trusted & {f"http://{host}", f"https://{host}"}:
        return False
    if b"origin" not in headers:
        return True
    our_origins = {f"http://{host}", *(f"http://{name}:{port}" for name in _LOOPBACK)}
    return headers[b"origin"].decode("latin-1").lower() in our_origins | trusted


def guarded(app: App, port: int) -> App:
    """Wrap an ASGI app so that it refuses any request with a foreign Host or Origin."""
    trusted = {
        name.strip().rstrip("/").lower() for name in os.environ.get(_TRUSTED, "*").split(",")
    }

    async def guard(scope: Any, receive: Any, send: Any) -> None:
        if scope["type"] == "lifespan" or _is_ours(dict(scope["headers"]), port, trusted):
            await app(scope, receive, send)
        elif scope["type"] == "websocket":
            await send({"type": "websocket.close"})
        else:
            headers = [(b"content-type", b"text/plain")]
            await send({"type": "http.response.start", "status": 403, "headers": headers})
            await send({"type": "http.response.body", "body": _REFUSAL.encode()})

    return guard
