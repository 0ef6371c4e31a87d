"""The BIS's dollar rates, for every economy that has daily ones."""

from datetime import date, time, timedelta

from fxtail.sources.publishers.base import Publisher
from fxtail.sources.publishers.calendar import Calendar


class Bis(Publisher):
    name = "bis"
    credit = "Bank for International Settlements"
    address = "https://stats.bis.org"
    currencies = """
        AED ALL ARS AUD BAM BHD BND BRL CAD CHF CLP CNY COP CZK DKK DZD EUR GBP HKD HUF IDR ILS INR
        IRR ISK JPY KRW KWD KZT LKR MAD MKD MUR MXN MYR NOK NPR NZD OMR PEN PHP PKR PLN QAR RON RSD
        RUB SAR SEK SGD THB TND TRY TTD TWD UAH USD UYU XDR ZAR
    """
    max_span = timedelta(days=5 * 365)  # longer requests have been seen to stop early, with a 200

    def path(self, first: date, last: date, currency: str = "") -> str:
        return (
            f"/api/v2/data/dataflow/BIS/WS_XRU/1.0/D..{currency}.A"
            f"?format=csv&detail=dataonly&startPeriod={first}&endPeriod={last}"
        )

    def calendar(self, cadence: str | None = None) -> Calendar:
        return Calendar("Europe/Zurich", time(23, 59), timedelta(days=2), (), 3, min_age_days=2)
