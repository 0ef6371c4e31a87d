"""The words of finance teams' headers and cells."""

import functools
import re

from fxtail.reading.cells.dates import looks_like_date, month_number
from fxtail.reading.cells.words import LOCALES, folded, words_in
from fxtail.reading.grid import TYPED

_WORDS = {
    "currency": "currency ccy cur curr crcy code wahrung devise moneda moeda valuta waluta doviz "
    "валюта 币种 币别",
    "amount": "amount amt position exposure balance notional nominal betrag montant importe monto "
    "importo saldo kwota tutar сумма outstanding principal value val mv solde bakiye 金额 余额",
    "book": "book portfolio desk entity account unit buch livre cartera libro defter",
    "side": "side direction sign sens richtung seite lado sentido yon",
    "type": "type kind category class typ art tipo tur nature flow",
    "net": "net netto neto nette liquido",
    "tax": "vat tax gst mwst ust iva tva kdv",
    "total": "total subtotal sum summe gesamt toplam totale итого",
    "total_row": """totals totaux totaal gesamtsumme gesamtergebnis gesamtbetrag zwischensumme
        endsumme insgesamt""",
    "of_all": """grand sub sous control report overall general geral generale of for the all due
        open outstanding item items ttc ht offene posten""",
    "scale": "unit units scale multiplier factor einheit",
    "snapshot": "valuation reporting report snapshot stichtag asof",
    "stock": "balance balances saldo bestand stock cumulative ytd reserves holdings solde",
    "own": "doc document transaction txn foreign entered fc fcy own belegwahrung fremdwahrung",
    "home": "functional reporting home base group company consolidated equivalent equiv eq eqv "
    "converted accounted acctd hauswahrung gegenwert",
    "party": "customer client supplier vendor counterparty bank name contact party lender owner "
    "trader security kunde lieferant tiers fournisseur kontrahent cari",
    "harmless": "id no nr num number ref reference invoice deal trade ticket document doc account "
    "description text note notes comment comments remark remarks memo country region city project "
    "product contract rate price px kurs pct percent ratio year days date due maturity status iban "
    "symbol ticker isin beschreibung",
    "remark": "note notes comment comments remark remarks memo",
    "minor": "cents cent pence minor centavos centimes",
    "date": "date datum fecha",
    "due": "due duedate maturity matures maturing expiry expiration fallig falligkeit faellig "
    "faelligkeit falligkeitsdatum nettofalligkeit echeance vencimiento vencimento scadenza vade "
    "vadesi vervaldatum vervaldag forfallodatum forfaldsdato platnosci splatnost splatnosti 到期日",
    "paid": "value valuta valutadatum wertstellung settlement settle delivery payment pay expected "
    "receipt collection flow cash zahlungsdatum",
    "past": "invoice factura facture fattura trade deal posting booking document doc order created "
    "entry issue start last days transaction baseline",
    "terms": "terms zahlungsbedingung zahlungsbedingungen",
    "cleared": "paid cleared clearing settled ausgleichsdatum",
    "swap": "swap swaps",
    "day": "day tag jour dia",
    "fiscal": "fy fiscal financial geschaftsjahr",
    "standing": "opening closing beginning ending",
    "period": "period week month quarter qtr monat quartal periode mois trimestre mes periodo mese ay "
    "donem",
    "quarter": "quarter qtr quartal trimestre",
    "year": "year yr fy jahr annee ano anno yil",
    "plan": "forecast fcst fc budget plan planned estimate expected prognose prevision",
    "quantity": "position quantity qty shares",
    "price": "price px",
    "creditor": "vendor vendors supplier suppliers lender creditor bill bills fournisseur fournisseurs "
    "lieferant kreditor kreditoren proveedor proveedores fornecedor fornitore",
    "debtor": "customer customers client clients debtor kunde debitor cliente",
    "statement": "iban statement kontoauszug releve",
    "debit": "debit debits credit credits dr cr soll haben",
    "void": "cancelled canceled void voided deleted rejected storniert annule anulado",
    "ended": "settled matured expired paid closed reversed",
    "plain": "in of the local lc lcy signed gross open currency long short and or vs incl excl",
}
_SIDES = {
    1: "long buy bought receivable receivables receive receipt receipts asset assets debit debits "
    "dr inflow inflows incoming revenue revenues income export exports deposit deposits ar "
    "debtors kauf forderung forderungen soll eingang aktiva achat creance creances actif compra "
    "cobrar activo activos ativo attivita acquisto alis",
    -1: "short sell sold payable payables pay payment payments liability liabilities credit "
    "credits cr outflow outflows outgoing cost costs expense expenses import imports debt "
    "borrowing borrowings overdraft owed ap creditors verkauf verbindlichkeit verbindlichkeiten haben "
    "ausgang passiva vente dette dettes passif venta venda pagar pasivo pasivos passivo "
    "passivita vendita satis",
}
_HELD_ALONE = {"cash", "current", "savings", "checking"}
_NO_SIDE = (
    r"\b(?:long|short)[- ]?(?:term|dated|name|code)\b|\bawaiting payment"
    r"|\b(?:cost|credit) (?:cent|card|lim|rat|basis|price)\w*"
)
_NOTES = r"\b(?:credit|debit) (?:note|memo)"
_REVERSAL = r"\b(?:credit (?:note|memo)|bill credit|refund|gutschrift)"
_PAIRS = ("l s", "b s", "d c", "s h", "r p", "+ -", "in out", "debe haber", "cash debt")
"""Held, then owed. Each alone could mean anything."""
_SCALES = {
    1e3: "k thousand thousands ths thou thsd tsd tausend milliers millier miles milhares migliaia "
    "bin тыс 千 千元",
    1e4: "万 万元",
    1e5: "lakh lakhs",
    1e6: "m mm mn mln mio mill million millions millionen 百万 百万元",
    1e7: "crore crores",
    1e8: "亿 亿元",
    1e9: "bn bln billion billions mrd mld",
}
_MINOR_UNITS = {
    **dict.fromkeys(("GBp", "GBX", "GBx", "gbx"), "GBP"),
    **dict.fromkeys(("ZAc", "ZAC", "ZAr", "ZAX", "zac"), "ZAR"),
    **dict.fromkeys(("ILA", "ILa", "ILs", "ila"), "ILS"),
    **dict.fromkeys(("USc", "USd", "USX", "usx"), "USD"),
    **dict.fromkeys(("EUr", "EUX", "EUc"), "EUR"),
}
_QUARTER = r"(?:(?:fy)?\d{2,4}\W*)?(?:q[1-4]|[1-4]q)(?:\W*(?:fy)?\d{2,4})?"


@functools.cache
def _known(kinds: tuple[str, ...]) -> frozenset[str]:
    kinds += ("party",) * ("harmless" in kinds)
    return frozenset(word for kind in kinds for word in _WORDS[kind].split())


def says(text: str, *kinds: str) -> bool:
    return not _known(kinds).isdisjoint(words_in(text))


def says_only(text: str, *kinds: str) -> bool:
    return all(says(word, *kinds) for word in words_in(text))


def side_of(text: str) -> int:
    """1 for held, -1 for owed, and 0 if it says neither, or both."""
    plain = re.sub(r"\ba/([pr])\b", r"a\1", folded(text))
    words = set() if re.search(_NOTES, plain) else set(words_in(re.sub(_NO_SIDE, "", plain)))
    if len(words) == 1 and words < _HELD_ALONE:
        return 1
    return sum(side for side, known in _SIDES.items() if words & set(known.split()))


def is_reversal(text: str) -> bool:
    return re.search(_REVERSAL, folded(text)) is not None


def is_money(header: str) -> bool:
    return bool(says(header, "amount", "net") or side_of(header) or period_of(header))


def sides_of_pair(cells: list[str]) -> dict[str, int]:
    for held, owed in map(str.split, _PAIRS):
        if set(map(folded, cells)) == {held, owed}:
            return {cell: 1 if folded(cell) == held else -1 for cell in cells}
    return {}


@functools.cache
def _scale_words() -> dict[str, set[float]]:
    from babel import Locale

    found: dict[str, set[float]] = {}
    for locale in LOCALES:
        for by_count in Locale.parse(locale).compact_decimal_formats.values():
            for size in ("1000", "1000000", "1000000000"):
                patterns = (one[size].pattern for one in by_count.values() if size in one)
                for words in map(words_in, patterns):
                    if len(words) == 1 and len(words[0]) >= 3:
                        found.setdefault(words[0], set()).add(float(size))
    return found | {word: {size} for size, words in _SCALES.items() for word in words.split()}


def spaced(text: str) -> str:
    """TEUR and EURm as "k EUR" and "EUR m"."""
    text = re.sub(
        r"\b([TkK]|[Mm])([A-Z]{3}\b|€)", lambda m: f"{m[1].replace('T', 'k')} {m[2]}", text
    )
    return re.sub(r"\b([A-Z]{3})(k|m|mm|mn|bn|000)\b", r"\1 \2", text)


def scales_in(text: str) -> set[float]:
    """Several if it is ambiguous, as "mil" is. A figure such as "over 5 million" is no scale."""
    plain = re.sub(r"(?<![\d,.'])[1-9][\d.,]* ?[^\W\d]+", "", folded(spaced(text)))
    found = {size for word in words_in(plain) for size in _scale_words().get(word, ())}
    zeros = re.findall(
        r"(?:(?<![\d,.])(?<!\d[ '])|(?:x|in) ?1[ ,.']?)(000(?:[ ,.']?000)*)(?!\d)",
        folded(spaced(text)),
    )
    return found | {10.0 ** one.count("0") for one in zeros}


def minor_unit(cell: str) -> str | None:
    """The currency of which a cell names the hundredth part."""
    if re.search(r"(?i)\b(?:pence|penny)\b", cell):
        return "GBP"
    return _MINOR_UNITS.get(cell)


def month_of(header: str) -> int | None:
    text = folded(header.lstrip(TYPED))
    if named := re.fullmatch(r"(?:\d{4}\W*)?([^\W\d]{3,})\W*(?:\d\d|\d{4})?", text):
        return month_number(named[1])
    month = "(0?[1-9]|1[0-2])"
    found = re.fullmatch(rf"20\d\d[-/.m]{month}(?:-01(?:t00.*)?)?|{month}[-/.]20\d\d", text)
    return int(found[1] or found[2]) if found else None


def period_of(header: str) -> str | None:
    """Whether it names a day, a month, a quarter or a half."""
    if re.fullmatch(_QUARTER, folded(header.lstrip(TYPED))):
        return "quarter"
    if re.fullmatch(r"(?:\d+\W*)?h[12](?:\W*\d+)?", folded(header)):
        return "half"
    return "month" if month_of(header) else "day" if looks_like_date(header) else None
