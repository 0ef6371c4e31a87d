"""Bytes to text."""

import codecs
import re
from contextlib import suppress

from charset_normalizer import from_bytes

from fxtail.reading.cells.words import known_words, words_in
from fxtail.reading.refusals import NoTableError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = [
    *("cp1252", "cp1254", "cp1250", "cp1251", "cp1253", "cp1257", "cp1256", "cp1255"),
    *("gb18030", "cp932", "cp949", "cp950", "mac_roman", "cp850", "koi8_r"),
]
_SAMPLE_BYTES = 100_000


def _code_page(data: bytes) -> str:
    """Mostly digits, such files give a detector little to go on; their months and headers help."""
    sample = data[:_SAMPLE_BYTES]

    def recognised(encoding: str) -> int:
        spelled = set(re.findall(r"[^\W\d_]+", sample.decode(encoding, errors="replace")))
        foreign = {word for text in spelled if not text.isascii() for word in words_in(text)}
        return sum(
            len(word) for word in foreign & known_words() if len(word) > 1 or not word.isascii()
        )

    best = max(_CODE_PAGES, key=recognised)
    if recognised(best) > 1 or not re.search(rb"[\xa1-\xff]{2}", sample):
        return best if recognised(best) > 1 else _CODE_PAGES[0]
    detected = from_bytes(sample, cp_isolation=_CODE_PAGES).best()
    return detected.encoding if detected else _CODE_PAGES[0]


def _encoding(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:2000]
    if head.count(0) > len(head) / 4:
        return "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    try:
        data.decode("utf-8")
    except UnicodeDecodeError:
        declared = re.search(rb"""(?i)(?:encoding|charset)=["']?([\w-]+)""", head)
        with suppress(LookupError, UnicodeError):
            if declared and data.decode(name := declared[1].decode()).lstrip().startswith("<"):
                return name
        return _code_page(data)
    return "utf-8"


def decode(data: bytes) -> tuple[str, str]:
    """The text, and its encoding."""
    encoding = _encoding(data)
    text = data.decode(encoding, errors="replace").rstrip("\x00\x1a")
    head = text[:_SAMPLE_BYTES]
    if len(re.findall(r"[\x00-\x08]", head)) > len(head) / 100:
        raise NoTableError("unknown_kind")
    return text.replace("\x01", "\ufffd"), encoding
