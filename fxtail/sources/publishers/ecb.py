"""The ECB's euro reference rates, from its data API."""

from datetime import date, time, timedelta

from fxtail.sources.publishers.base import Publisher
from fxtail.sources.publishers.calendar import Calendar


class Ecb(Publisher):
    name = "ecb"
    credit = "European Central Bank"
    address = "https://data-api.ecb.europa.eu"
    base = "EUR"
    currencies = """
        AUD BRL CAD CHF CNY CZK DKK EUR GBP HKD HUF IDR ILS INR ISK JPY KRW MXN MYR NOK NZD PHP PLN
        RON SEK SGD THB TRY USD ZAR
    """

    def path(self, first: date, last: date, currency: str = "") -> str:
        return (
            f"/service/data/EXR/D.{currency}.EUR.SP00.A"
            f"?format=csvdata&detail=dataonly&startPeriod={first}&endPeriod={last}"
        )

    def calendar(self, cadence: str | None = None) -> Calendar:
        from holidays import financial_holidays

        return Calendar("Europe/Berlin", time(16), timedelta(hours=4), financial_holidays("ECB"))
