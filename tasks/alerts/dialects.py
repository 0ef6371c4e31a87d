"""The same plain text for each kind of service, which must show it and never obey it."""

import re

from apprise import NotifyBase, NotifyFormat
from apprise.plugins.custom_form import NotifyForm
from apprise.plugins.custom_json import NotifyJSON
from apprise.plugins.custom_xml import NotifyXML
from apprise.plugins.discord import NotifyDiscord
from apprise.plugins.email import NotifyEmail
from apprise.plugins.office365 import NotifyOffice365
from apprise.plugins.workflows import NotifyWorkflows

_JOINER = "\u2060"
"""Has no width, and keeps a mention, tag or link from being recognised."""
_TEAMS_LENGTH = 20_000  # it takes 28 kB, where Apprise allows 1,000 characters


def _without_mentions(text: str) -> str:
    return re.sub(r"@|<(?=[@!#/a-z])|](?=\()", rf"\g<0>{_JOINER}", text, flags=re.IGNORECASE)


def _for_discord(text: str) -> str:
    return re.sub(r"[\\*_~`|]", r"\\\g<0>", text)


def _inert_in_teams(text: str) -> str:
    """Defuse Markdown without backslashes, which a Teams card would show."""
    return text.replace("*", "\u2217").replace("_", f"{_JOINER}_{_JOINER}")


def _as_teams_card(body: str) -> str:
    """Lay each entry out as a bold line and a list, since Teams runs single lines together."""
    paragraphs = []
    for paragraph in body.split("\n\n"):
        first, *rest = paragraph.split("\n")
        if rest and " per " in first:
            paragraphs += [f"**{first}**", "\r".join(f"- {line}" for line in rest)]
        else:
            paragraphs += [first, *rest]
    return "\n\n".join(paragraphs)


def adapt(service: NotifyBase, title: str, body: str) -> tuple[str, str, NotifyFormat | None]:
    """Return the title and body as this service needs them, and their format for Apprise.

    The format is None if Apprise must leave them as they are. It may also change `service`'s own
    format or length limit.
    """
    if isinstance(service, NotifyOffice365):
        service.notify_format = NotifyFormat.TEXT
    if isinstance(service, NotifyEmail | NotifyOffice365 | NotifyJSON | NotifyForm | NotifyXML):
        return title, body, NotifyFormat.TEXT
    title, body = _without_mentions(title), _without_mentions(body)
    if isinstance(service, NotifyWorkflows):
        service.body_maxlen = _TEAMS_LENGTH
        return _inert_in_teams(title), _as_teams_card(_inert_in_teams(body)), None
    if isinstance(service, NotifyDiscord):
        return _for_discord(title), _for_discord(body), None
    return title, body, NotifyFormat.TEXT
