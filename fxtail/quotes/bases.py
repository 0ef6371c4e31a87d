"""The bases that a source's series get when the settings name none."""

from collections.abc import Iterable

from fxtail.quotes.currencies import Pair, current_code


def default_bases(pairs: Iterable[Pair]) -> list[str]:
    """Return enough bases to reach every currency of a publisher's pairs.

    USD comes first if it is quoted. Each further base is the most used among the pairs that
    have no route to an earlier one.
    """
    bases, left = list[str](), list(pairs)
    while left:
        codes = [current_code(pair.base) for pair in left]
        has_usd = not bases and any("USD" in pair for pair in left)
        bases.append("USD" if has_usd else max(sorted(set(codes)), key=codes.count))
        joined, size = {bases[-1]}, 0
        while size != len(joined):
            size = len(joined)
            for pair in left:
                if joined & (ends := set(map(current_code, pair))):
                    joined |= ends
        left = [pair for pair in left if current_code(pair.base) not in joined]
    return bases
