"""A real HTTP server on loopback that answers as it is told to."""

import json
import threading
import time
from dataclasses import dataclass, field
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlsplit

import pandas as pd

_DECIMALS = ((1, 5), (20, 4), (80, 3), (5000, 2), (float("inf"), 0))


@dataclass
class Reply:
    body: bytes | str = b""
    status: int = 200
    headers: dict = field(default_factory=dict)
    delay: float = 0.0


@dataclass
class Seen:
    path: str
    query: dict
    body: bytes
    at: float


class StandInPublisher:
    """Sends the `queued` replies first, then whatever `answer(request)` returns."""

    def __init__(self, tls=None):
        self.requests, self.queued = [], []
        self.answer = lambda request: Reply(status=404)
        owner = self

        class Handler(BaseHTTPRequestHandler):
            def do_GET(self):
                url = urlsplit(self.path)
                sent = self.rfile.read(int(self.headers.get("Content-Length", 0)))
                seen = Seen(url.path, dict(parse_qsl(url.query)), sent, time.monotonic())
                owner.requests.append(seen)
                reply = owner.queued.pop(0) if owner.queued else owner.answer(seen)
                body = reply.body.encode() if isinstance(reply.body, str) else reply.body
                time.sleep(reply.delay)
                self.send_response(reply.status)
                for name, text in {"Content-Length": len(body), **reply.headers}.items():
                    self.send_header(name, str(text))
                self.end_headers()
                self.wfile.write(body)

            do_POST = do_GET

            def log_message(self, *_):
                pass

        self._server = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
        if tls:
            self._server.socket = tls.wrap_socket(self._server.socket, server_side=True)
        self._server.handle_error = lambda *_: None
        self.url = f"{'https' if tls else 'http'}://127.0.0.1:{self._server.server_port}"

    @property
    def asked_for_rates(self):
        return [request for request in self.requests if request.path == "/v2/rates"]

    @property
    def messages(self):
        """What Apprise has posted."""
        return [json.loads(request.body) for request in self.requests]

    def __enter__(self):
        threading.Thread(target=self._server.serve_forever, args=(0.01,), daemon=True).start()
        return self

    def __exit__(self, *_):
        self._server.shutdown()
        self._server.server_close()


def ecb_csv(rows):
    """rows: (currency, date, rate per euro), in the form of the ECB's data API."""
    header = "KEY,FREQ,CURRENCY,CURRENCY_DENOM,EXR_TYPE,EXR_SUFFIX,TIME_PERIOD,OBS_VALUE\r\n"
    lines = (f"EXR.D.{c}.EUR.SP00.A,D,{c},EUR,SP00,A,{day},{rate}\r\n" for c, day, rate in rows)
    return header + "".join(lines)


def frankfurter(per_pivot, key, pivot="USD", cadence="daily"):
    """An `answer` with the rounding and the filling of Frankfurter's v2."""

    def rounded(rate):
        return round(rate, next(d for most, d in _DECIMALS if rate < most))

    def answer(request):
        if request.path == "/v2/providers":
            facts = {"key": key, "pivot_currency": pivot, "publish_cadence": cadence}
            return Reply(json.dumps([{"key": "OTHER", "publish_cadence": "weekly"}, facts]))
        if request.path != "/v2/rates":
            return Reply(status=404)
        asked, table = request.query, per_pivot.assign(**{pivot: 1.0})
        table = table[pd.Timestamp(asked["from"]) - pd.Timedelta(days=3) : asked["to"]]
        rates = table.div(table[asked["base"]], axis=0)
        rates = rates[asked["quotes"].split(",")] if "quotes" in asked else rates
        rows = [
            {"date": day, "base": asked["base"], "quote": code, "rate": rounded(rate)}
            for (day, code), rate in rates.rename(lambda d: f"{d:%Y-%m-%d}")
            .stack()
            .dropna()
            .items()
        ]
        return Reply(json.dumps(rows))

    return answer
