"""The words of finance teams' headers and cells."""

import functools
import re

from fxtail.reading.cells.dates import looks_like_date
from fxtail.reading.cells.periods import FREQUENCIES, CalendarPeriod, parse_period
from fxtail.reading.cells.words import LOCALES, folded, words_in
from fxtail.reading.grid import TYPED

_WORDS = {
    "currency": "currency ccy cur curr crcy code wahrung devise moneda moeda valuta waluta doviz "
    "валюта 币种 币别",
    "amount": "amount amt position exposure balance notional nominal betrag montant importe monto "
    "importo saldo kwota tutar сумма outstanding principal value val mv solde bakiye 金额 余额",
    "book": "book portfolio desk entity account unit buch livre cartera libro defter",
    "side": "side direction sign sens richtung seite lado sentido yon shkzg drcrk",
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
    "trader security kunde lieferant tiers fournisseur kontrahent cari cliente musteri klant "
    "debiteur debitor kund 得意先 客户",
    "harmless": "id no nr num number ref reference invoice deal trade ticket document doc account "
    "description text note notes comment comments remark remarks memo country region city project "
    "product contract rate strike price px kurs pct percent ratio year days date due maturity status "
    "iban symbol ticker isin beschreibung terms method rechnung beleg facture factura fattura fatura",
    "remark": "note notes comment comments remark remarks memo",
    "minor": "cents cent pence minor centavos centimes",
    "date": "date datum fecha tarihi",
    "due": "due duedate maturity matures maturing expiry expiration fallig falligkeit faellig "
    "faelligkeit falligkeitsdatum nettofalligkeit echeance vencimiento vencimento scadenza vade "
    "vadesi vervaldatum vervaldag forfallodatum forfaldsdato platnosci splatnost splatnosti 到期日",
    "payment": "value valuta valutadatum wertstellung settlement settle delivery payment pay expected "
    "receipt collection flow cash zahlungsdatum",
    "past": "invoice factura facture fattura trade deal posting booking document doc order created "
    "entry issue start last days transaction baseline fatura wystawienia rechnungsdatum belegdatum "
    "buchungsdatum factuurdatum fakturadatum",
    "terms": "terms zahlungsbedingung zahlungsbedingungen",
    "paid": "paid cleared clear clearing settled collected received applied ausgleichsdatum augdt "
    "augbl ausgleichsbeleg ausgeglichen bezahlt gezahlt paye regle pagado pagada cobrado pago pagato "
    "betaald credited",
    "filler": "is on at to so far already bereits am le de in full fully",
    "unpaid": "open unpaid outstanding remaining residual balance offen offener restbetrag reste "
    "restant pendiente residuo aberto kalan",
    "live": "open overdue late due posted unpaid active live approved authorised sent confirmed offen",
    "part": "part partial partially partly teilweise parcial",
    "yes": "true yes y x ja oui si sim",
    "no": "false no n nein non nao",
    "status": "status state stage statut estado stato",
    "document": "invoice order document doc rechnung beleg facture factura fattura fatura",
    "label": "id no nr num number ref reference code iban isin country region city zip phone",
    "numbered": "account deal trade ticket contract konto compte",
    "rate": "rate kurs taux cours terminkurs cambio",
    "of_rates": "tipo de du di",
    "bank": "bank counterparty broker kontrahent banque banco contrepartie",
    "barrier": "barrier knock knockout knockin leverage gearing participation",
    "fee": "premium fee fees commission freight shipping charges duty insurance brokerage",
    "deal": "forward forwards fwd fxfwd fxforward fxswap outright ndf ndfs swap termingeschaft "
    "devisentermingeschaft dtg",
    "hedge": "hedge hedges deal deals",
    "of_deals": "fx foreign exchange currency contract contracts deal deals hedge rate non deliverable "
    "buy sell bought sold purchase sale option dated window flexible list open time par near far leg "
    "plain vanilla european",
    "spot": "spot kassa fxspot",
    "ticket": "deal deals ticket trade operacion geschaft",
    "agreed": "contract contracted deal dealt trade traded agreed all in terminkurs",
    "strike": "strike",
    "market": "market current mtm today todays quote quoted revaluation",
    "valuation": "mtm fair market",
    "counter": "counter contra against versus vs settlement",
    "product": "product instrument produkt produit producto",
    "reference": "id no nr num number ref reference item",
    "functional": "functional func funktionale fonctionnelle funcional funzionale hauswahrung",
    "entity": "entity company subsidiary ledger",
    "group": "group reporting consolidated",
    "expiry": "expiry expiration expires",
    "exposure": "exposure invoice invoices forecast forecasts order orders receivable receivables "
    "payable payables sales purchases cash loan loans firm commitment rechnung facture factura",
    "local": "local lc lcy",
    "prose": "description text item beschreibung",
    "fixing": "fixing fix",
    "option": "option options opt fxoption devisenoption optionen opcion",
    "right": "call put",
    "structure": "collar cylinder straddle strangle seagull",
    "exotic": "tarf tarn accumulator decumulator swaption ccs ccirs xccy irs",
    "maybe_exotic": "barrier knock in out ko ki digital binary touch asian average american range "
    "participating target redemption extra plus leveraged ratio bonus convertible extendible",
    "taken": "long short written zero cost on a",
    "written": "written write",
    "draft": "draft proforma entwurf brouillon borrador bozza rascunho taslak",
    "swap": "swap swaps",
    "digits": "precision exponent decimals decimal digits dp",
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
    "lieferant kreditor kreditoren proveedor proveedores fornecedor fornitore lifnr accpay",
    "debtor": "customer customers client clients debtor kunde debitor cliente",
    "statement": "iban statement kontoauszug releve",
    "debit": "debit debits credit credits dr cr soll haben",
    "void": "cancelled canceled void voided deleted rejected storniert annule anulado cancelado "
    "cancelada",
    "ended": "settled matured expired paid closed reversed cleared bezahlt paye payee pagado pagada "
    "pago paga written off",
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
OF_A_RATE = ("rate", "of_rates", "strike", "price", "deal", "of_deals", "agreed", "right")
"""The kinds of words in the header of a column of contract rates."""
_COMPOUND = r"(?i)\b((?:ver)?kauf)s?(?=w[äa]e?hrung|betrag)"
_NUMBER_ENDINGS = ("nummer", "number", "番号", "号码", "编号")
_HELD_ALONE = {"cash", "current", "savings", "checking"}
_NO_SIDE = (
    r"\b(?:long|short)[- ]?(?:term|dated|name|code)\b|\bawaiting payment"
    r"|\b(?:cost|credit) (?:cent|card|lim|rat|basis|price)\w*"
)
_NOTES = r"\b(?:credit|debit) (?:note|memo)"
_REVERSAL = r"\b(?:credit (?:note|memo)|bill credit|refund|gutschrift)"
_PAIRS = ("l s", "b s", "d c", "s h", "r p", "+ -", "in out", "debe haber", "cash debt")
"""Held, then owed. Each alone could mean anything."""
_NAMES_OF_PAIRS = {"shkzg": "s h", "drcrk": "s h", "soll haben": "s h", "debit credit": "d c"}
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
_COUNTED_WORD = r"(?<![\d,.'])[1-9][\d.,]* ?[^\W\d]+"
_ZEROS = r"(?:(?<![\d,.])(?<!\d[ '])|(?:x|in) ?1[ ,.']?)(000(?:[ ,.']?000)*)(?!\d)"
_MINOR_UNITS = {
    **dict.fromkeys(("GBp", "GBX", "GBx", "gbx"), "GBP"),
    **dict.fromkeys(("ZAc", "ZAC", "ZAr", "ZAX", "zac"), "ZAR"),
    **dict.fromkeys(("ILA", "ILa", "ILs", "ila"), "ILS"),
    **dict.fromkeys(("USc", "USd", "USX", "usx"), "USD"),
    **dict.fromkeys(("EUr", "EUX", "EUc"), "EUR"),
}


@functools.cache
def _known(kinds: tuple[str, ...]) -> frozenset[str]:
    if "harmless" in kinds:
        kinds += ("party",)
    return frozenset(word for kind in kinds for word in _WORDS[kind].split())


@functools.lru_cache(maxsize=65_536)
def says(text: str, *kinds: str) -> bool:
    """Whether the text has a word of any of those kinds, which are keys of _WORDS."""
    parts = words_in(re.sub(_COMPOUND, r"\1 ", text))
    words = ["number" if word.endswith(_NUMBER_ENDINGS) else word for word in parts]
    return not _known(kinds).isdisjoint(words)


def says_only(text: str, *kinds: str) -> bool:
    """Whether every word of the text is of one of those kinds."""
    return all(says(word, *kinds) for word in words_in(text))


def says_just(text: str, kind: str, *beside: str) -> bool:
    """Whether the text has a word of that kind, and otherwise only words of the kinds `beside`."""
    return says(text, kind) and says_only(text, kind, *beside)


def side_of(text: str) -> int:
    """1 for held, -1 for owed, and 0 if it says neither, or both."""
    plain = re.sub(r"\ba/([pr])\b", r"a\1", folded(re.sub(_COMPOUND, r"\1 ", text)))
    words = set() if re.search(_NOTES, plain) else set(words_in(re.sub(_NO_SIDE, "", plain)))
    if len(words) == 1 and words < _HELD_ALONE:
        return 1
    return sum(side for side, known in _SIDES.items() if words & set(known.split()))


def is_reversal(text: str) -> bool:
    return re.search(_REVERSAL, folded(text)) is not None


def is_money(header: str) -> bool:
    """Whether a column with that header would hold amounts."""
    return bool(says(header, "amount", "net") or side_of(header) or span_of(header))


def sides_of_pair(cells: list[str], header: str) -> dict[str, int]:
    """Return 1 or -1 by cell for a pair such as D and C, or for half of one that the header names."""
    words, named = set(map(folded, cells)), " ".join(words_in(header))
    for pair in _PAIRS:
        held, owed = pair.split()
        is_named = _NAMES_OF_PAIRS.get(named, named) in (pair, f"{owed} {held}")
        if words == {held, owed} or (is_named and words < {held, owed}):
            return {cell: 1 if folded(cell) == held else -1 for cell in cells}
    return {}


@functools.cache
def _scale_words() -> dict[str, set[float]]:
    """Return the multipliers that each word may mean, in any of the known languages."""
    from babel import Locale

    sizes: dict[str, set[float]] = {}
    for locale in LOCALES:
        for by_count in Locale.parse(locale).compact_decimal_formats.values():
            for size in ("1000", "1000000", "1000000000"):
                patterns = (form[size].pattern for form in by_count.values() if size in form)
                for words in map(words_in, patterns):
                    if len(words) == 1 and len(words[0]) >= 3:
                        sizes.setdefault(words[0], set()).add(float(size))
    return sizes | {word: {size} for size, words in _SCALES.items() for word in words.split()}


def spaced(text: str) -> str:
    """Return the text with scales set apart from codes: TEUR as "k EUR", and EURm as "EUR m"."""
    prefixed = r"\b([TkKMm])([A-Z]{3}\b|€)"
    text = re.sub(prefixed, lambda match: f"{match[1].replace('T', 'k')} {match[2]}", text)
    return re.sub(r"\b([A-Z]{3})(k|m|mm|mn|bn|000)\b", r"\1 \2", text)


def scales_in(text: str) -> set[float]:
    """The multipliers that the text names: several for "mil", and none for "over 5 million"."""
    plain = folded(spaced(text))
    words = words_in(re.sub(_COUNTED_WORD, "", plain))
    named = {size for word in words for size in _scale_words().get(word, ())}
    return named | {10.0 ** zeros.count("0") for zeros in re.findall(_ZEROS, plain)}


def minor_unit(cell: str) -> str | None:
    """The currency of which a cell names the hundredth part."""
    if re.search(r"(?i)\b(?:pence|penny)\b", cell):
        return "GBP"
    return _MINOR_UNITS.get(cell)


@functools.lru_cache(maxsize=4096)
def period_in(text: str) -> CalendarPeriod | None:
    """The month, quarter or half in a text that may also say "forecast" or "receipts"."""
    words = folded(text.lstrip(TYPED)).replace("(", " ").replace(")", " ").split()
    bare = (word for word in words if not (says(word, "plan", "amount", "net") or side_of(word)))
    period = parse_period(" ".join(bare))
    return period if period and period.months in (1, 3, 6) else None


def span_of(header: str) -> str | None:
    """Return "daily", "monthly", "quarterly" or "half-yearly" if the header is just such a span."""
    if (period := parse_period(header)) and period.months in (1, 3, 6):
        return FREQUENCIES[period.months]
    return "daily" if looks_like_date(header) else None
