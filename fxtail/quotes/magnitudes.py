"""Roughly how many units buy a dollar, for days and currencies that no history covers.

These only check a file's direction and unit, and no model sees them. A currency whose inflation or
new units would soon outdate its figure has none.
"""

# To within a factor of about three over the last fifty years.
_ALWAYS = """
    USD 1 EUR 0.9 GBP 0.6 CHF 1.5 CAD 1.3 AUD 1.3 NZD 1.5 SGD 1.7 MYR 3.3 SAR 3.7 AED 3.7 CNY 6
    DKK 6.5 HKD 7.5 NOK 7.5 SEK 7.5 CZK 25 THB 30 TWD 30 PHP 40 INR 40 ISK 100 JPY 140 PKR 100
    HUF 250 KZT 250 RWF 700 CLP 600 KRW 1000 COP 2500 IDR 9000 VND 18000
"""
RECENT_FROM = "2017-01-01"
# To within a factor of about two since then.
_RECENT = """
    AFN 75 ALL 100 AMD 430 AOA 550 AWG 1.8 AZN 1.7 BAM 1.75 BBD 2 BDT 100 BHD 0.376 BIF 2300
    BMD 1 BND 1.35 BOB 7 BSD 1 BTN 78 BWP 12 BYN 2.6 BZD 2 CDF 2100 CNH 7 CRC 560 CVE 98 DJF 178
    DOP 56 DZD 130 EGP 28 ERN 15 ETB 60 FJD 2.2 GEL 2.8 GHS 8 GIP 0.78 GMD 57 GNF 9000 GTQ 7.7 GYD 209
    HNL 25 HTG 100 IQD 1300 JMD 145 JOD 0.709 KES 120 KGS 80 KHR 4080 KMF 440 KWD 0.305 KYD 0.83
    KZT 440 LAK 14000 LKR 240 LRD 170 LSL 16 LYD 3 MAD 9.7 MDL 18 MGA 4000 MKD 55 MMK 1900 MNT 3000
    MOP 8 MUR 41 MVR 15.4 MWK 1100 MZN 63 NAD 16 NGN 700 NIO 35 NPR 125 OMR 0.385 PAB 1 PEN 3.6
    PGK 3.6 PKR 190 PYG 6800 QAR 3.64 RSD 105 RUB 78 RWF 1100 SBD 8.2 SCR 14 SZL 16 TJS 10 TMT 3.5
    TND 2.9 TOP 2.3 TTD 6.8 TZS 2400 UAH 33 UGX 3700 UYU 38 UZS 10500 VND 24000 VUV 115 WST 2.7
    XAF 585 XCD 2.7 XCG 1.8 XDR 0.73 XOF 585 XPF 107 ZMW 18
"""


def _table(text: str) -> dict[str, float]:
    words = text.split()
    return dict(zip(words[::2], map(float, words[1::2]), strict=True))


ALWAYS, RECENT = _table(_ALWAYS), _table(_RECENT)
