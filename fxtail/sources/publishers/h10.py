"""The Federal Reserve Board's H.10 release. Its one zip of XML holds all history."""

from datetime import date, time, timedelta

from fxtail.sources.publishers.base import Publisher
from fxtail.sources.publishers.calendar import Calendar


class H10(Publisher):
    name = "h10"
    credit = "Board of Governors of the Federal Reserve System, release H.10"
    address = "https://www.federalreserve.gov"
    currencies = """
        AUD BRL CAD CHF CNY DKK EUR GBP HKD INR JPY KRW LKR MXN MYR NOK NZD SEK SGD THB TWD USD VES ZAR
    """
    sends_all_history = True

    def path(self, first: date, last: date, currency: str = "") -> str:
        return "/releases/h10/data/FRB_h10_xml.zip"

    def calendar(self, cadence: str | None = None) -> Calendar:
        from holidays import country_holidays

        federal, grace = country_holidays("US"), timedelta(days=1)
        return Calendar("America/New_York", time(16, 15), grace, federal, 0, min_age_days=3)
