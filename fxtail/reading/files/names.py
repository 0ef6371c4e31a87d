"""The part of a file's name that stays the same from one download to the next."""

import re


def without_stamps(file_stem: str) -> str:
    """A file's name without what changes between downloads: a date, or "(2)"."""
    return re.sub(
        r"\(\d+\)|(?<!\d)(?:\d{4}[-_.]?\d\d[-_.]?\d\d|\d\d[-_.]\d\d[-_.]\d{4})(?!\d)", "", file_stem
    )
