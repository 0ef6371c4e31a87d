"""The words that headers and dates use, in many languages."""

import functools
import re
import unicodedata

LOCALES = (
    *("en", "de", "fr", "es", "pt", "it", "tr", "nl", "pl", "cs", "sk", "hu", "ro", "sv", "da"),
    *("nb", "fi", "ru", "uk", "bg", "el", "id", "ms", "hr", "sl", "sr_Latn", "et", "lv", "lt"),
    *("is", "kk", "az", "sw", "ar", "he"),
)

# In order of precedence: "Adj Close" is not the close, and "Opening price" is not the price.
_ROLE_WORDS = {
    "other": "change chg return returns volume vol tickvol volumen wolumen hacim fark degisim var "
    "variation variacion variacao veranderung zmiana изм объем index indice flag flags status "
    "error errors std stdev deviation desviacion desvio moving movil movel gleitender sma ema "
    "updated update modified volatility implied forward fwd swap points decimals dividends splits "
    "diff mandt spread count uic openint 涨跌幅 変化率 出来高 변동",
    "adjusted": "adj adjusted",
    "amount": "amount nominal units unit quantity quant multiplier scale mnozstvi menge einheit birim "
    "egyseg номинал кількість",
    "open": "open opening apertura abertura ouverture ouv eroffnung eroffn erster acilis otwarcie "
    "откр открытие pembukaan 开盘 始値 시가",
    "high": "high max maximo maxima massimo haut hoch yuksek najwyzszy "
    "макс tertinggi 高 最高 高値 고가",
    "low": "low min minimo minima bas tief dusuk najnizszy мин terendah 低 最低 安値 저가",
    "close": "close closing last settle schluss schlusskurs zuletzt ultimo dernier cloture cierre "
    "fechamento chiusura simdi kapanis zamkniecie ostatnio laatste slot senaste terakhir закрытие "
    "收盘 終値 종가",
    "mid": "mid middle central median mean average mittelkurs sredni medio moyen tengah 中间价",
    "quote": "bid ask offer buy buying sell selling geld brief ankauf verkauf achat vente compra "
    "venta venda alis satis kupno sprzedaz beli jual покупка продажа",
    "rate": "rate rates ukurs value price fix fixing spot kurs kurz kur cours taux tasa taxa tasso "
    "cambio valor valore wert preis prezzo precio cotacao cotizacion fiyat koers kurssi "
    "arfolyam curs курс цена 汇率",
    "date": "date day time period timestamp datetime datum data fecha tarih dato tanggal jour дата "
    "日期 日付 날짜",
}
_ROLES = {role: frozenset(words.split()) for role, words in _ROLE_WORDS.items()}
_LEDGER_WORDS = "wahrung doviz borc naleznosc zobowiazanie валюта сумма 币种 币别 金额 余额 单位"
_DERIVATIVE = r"\b(?:[A-Z]{3}){1,2}(?:V|\d\d[RB])?\d\d?[WMY]\b"
"""A terminal's ticker of a forward or an option, such as USDMXNV1M."""
_SPAN = r"\d+\W?(?:d\b|day|week|month)|\b(?:[mqy]td|weekly|monthly|annual|rolling)\b"
"""What makes an average one over many days."""
_PLAIN_LETTERS = str.maketrans("ıłøđß", "ilods")


def folded(text: str) -> str:
    """Lower case without accents."""
    if text.isascii():
        return text.lower()
    decomposed = unicodedata.normalize("NFKD", text.lower().translate(_PLAIN_LETTERS))
    bare = "".join(char for char in decomposed if not unicodedata.combining(char))
    return unicodedata.normalize("NFC", bare)


def words_in(text: str) -> list[str]:
    """The text's words, folded, with camelCase taken apart."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", text)
    return re.findall(r"[^\W\d_]+", folded(spaced))


def is_of_publication(header: str) -> bool:
    """Whether a column of dates says when its rows were published or fetched."""
    stems = r"publi|releas|update|modifi|creat|download|retriev|fetch|load|refresh|a[ck]tuali[sz]"
    return any(re.match(stems, word) for word in words_in(header))


def role_of(header: str) -> str | None:
    """What a column holds, going by its header: a key of _ROLE_WORDS."""
    if "%" in header or folded(header) == "unit_mult":
        return "other" if "%" in header else "amount"
    if re.search(_DERIVATIVE, header):
        return "other"
    words = set(words_in(re.sub(r"(?i)\bde change\b", "", header)))  # French for exchange
    words |= {word[:-4] for word in words if word.endswith("rate")}  # as in centralrate
    words |= {"date" for word in words if word.endswith("date") and word != "update"}
    if words & {"date", "datum", "fecha"} and words & _ROLES["rate"]:  # a value date is no value
        return "date"
    if words & _ROLES["mid"] and re.search(_SPAN, folded(header)):
        return "other"
    if words & {"updated", "update", "modified"} and words & _ROLES["date"]:
        return "date"
    role = next((role for role, known in _ROLES.items() if words & known), None)
    is_price = role == "amount" and ("per" in words or words & (_ROLES["rate"] | _ROLES["close"]))
    return "rate" if is_price else role


def _names(locale: str, kind: str) -> dict[str, int]:
    from babel import Locale

    contexts = getattr(Locale.parse(locale), kind)
    return {
        word: number
        for context in ("format", "stand-alone")
        for width in ("wide", "abbreviated")
        for number, name in contexts[context][width].items()
        for word in words_in(name)[: 1 if kind == "months" else None]
    }


@functools.cache
def month_names(locale: str) -> dict[str, int]:
    """Months' numbers by their names and abbreviations, folded."""
    names = _names(locale, "months")
    stems = {(word[:size], number) for word, number in names.items() for size in (3, 4)}
    counts = [stem for stem, _ in stems]
    unique = {stem: number for stem, number in stems if counts.count(stem) == 1}
    return unique | names | ({"mrz": 3} if locale == "de" else {})


@functools.cache
def date_words(locale: str) -> frozenset[str]:
    """Every word that a date in this language may hold."""
    fillers = "st nd rd th er de del of the г года р r 民國 年 月 日 년 월 일"  # noqa: RUF001
    return frozenset([*month_names(locale), *_names(locale, "days"), *fillers.split()])


@functools.cache
def known_words() -> frozenset[str]:
    """Every word of a header or a date that is known, by which an encoding can be told."""
    return frozenset(_LEDGER_WORDS.split()).union(*_ROLES.values(), *map(date_words, LOCALES))


@functools.cache
def thai_months() -> dict[str, str]:
    """English names by Thai ones, which do not split into words as other languages' do."""
    from babel import Locale

    thai, english = (Locale.parse(name).months["format"] for name in ("th", "en"))
    widths = ("wide", "abbreviated")
    return {
        thai[width][number]: english["wide"][number] for width in widths for number in range(1, 13)
    }
