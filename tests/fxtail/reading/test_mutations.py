"""A damaged file is read or refused: no traceback and no hang. `make fuzz` tries many more."""

import faulthandler
import random
import re
import sys
import traceback
from pathlib import Path

import pytest

import fxtail
from fxtail.errors import InputError
from fxtail.quotes.currencies import Pair
from fxtail.reading.positions import read_positions
from fxtail.reading.rates.options import ReadOptions
from fxtail.sources.local import read_bytes

OURS = str(Path(fxtail.__file__).parent)
HANG_SECONDS, LARGEST_SAMPLE = 120, 150_000
TOKENS = [
    *(
        b"",
        b'"',
        b",",
        b";",
        b"\t",
        b"\n",
        b"\r",
        b"\0",
        b"\xff",
        b"-",
        b"(",
        b"{",
        b"[",
        b"<",
        b"&",
    ),
    *(
        b"0",
        b"-1",
        b"1e999",
        b"1e-999",
        b"nan",
        b"9" * 400,
        b"#REF!",
        b"null",
        b"[]",
        b"{}",
        b"true",
    ),
    *(b"0000-00-00", b"9999-12-31", b"31/02/2024", b"USD", b"XXX", b"100 JPY", b"per 0", b"Total"),
    *(b"Date", b"Short", b"a " * 3000, b"[" * 2000, b"<a>" * 2000, "\u0663\u00b2".encode()),
]


def mutated(sample, rng):
    for _ in range(rng.choice([1, 1, 2, 5])):
        parts = re.split(rng.choice([rb"([,;\t\n<>:\"])", rb"(\n)", rb"(\W)"]), sample)
        at, other = (rng.randrange(min(len(parts), rng.choice([40, len(parts)]))) for _ in "ab")
        match rng.randrange(6):
            case 0:
                parts = parts[: at + 1]
            case 1:
                del parts[at : at + rng.choice([1, 2, 30])]
            case 2:
                parts[at], parts[other] = parts[other], parts[at]
            case 3:
                parts = [rng.choice(TOKENS[:26]) if one == parts[at] else one for one in parts]
            case _:
                parts[at] = rng.choice(TOKENS)
        sample = b"".join(parts)
    return sample


def as_rates(file, rng):
    pair = rng.choice([None, None, Pair("USD", "TRY"), Pair("XXX", "HUF")])
    read_bytes(file.name, file.read_bytes(), ReadOptions(pair=pair))


@pytest.mark.parametrize(
    ("folder", "read"),
    [
        ("misread", as_rates),
        ("files", as_rates),
        ("downloads", as_rates),
        ("exports", lambda file, _: read_positions(file)),
        ("positions", lambda file, _: read_positions(file)),
        ("misread", lambda file, _: read_positions(file)),
    ],
    ids=["misread", "files", "downloads", "exports", "positions", "rates as positions"],
)
@pytest.mark.slow
def test_a_damaged_file_is_read_or_refused(data, folder, read, request):
    files = [
        one for one in sorted((data / folder).rglob("*.*")) if one.stat().st_size < LARGEST_SAMPLE
    ]
    assert len(files) > 10
    crashes = {}
    for file in files:
        for seed in range(request.config.getoption("mutations")):
            rng, copy = random.Random(f"{file.name} {seed}"), Path(file.name)
            copy.write_bytes(mutated(file.read_bytes(), rng))
            faulthandler.dump_traceback_later(HANG_SECONDS, exit=True, file=sys.__stderr__)
            try:
                read(copy, rng)
            except InputError:
                pass
            except Exception as error:
                frames = traceback.extract_tb(error.__traceback__)
                ours = [one for one in frames if one.filename.startswith(OURS)][-1]
                place = f"{Path(ours.filename).name}:{ours.lineno}"
                crashes.setdefault(place, f"{place}, {file.name}, seed {seed}: {error!r:.120}")
            finally:
                faulthandler.cancel_dump_traceback_later()
    assert not crashes, "\n".join(crashes.values())
