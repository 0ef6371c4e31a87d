"""What mail providers and Teams do that their users must know of."""

import re
from collections.abc import Iterable

from apprise import NotifyBase
from apprise.plugins.email import NotifyEmail
from apprise.plugins.workflows import NotifyWorkflows

ONLY_ACCEPTED = "Teams accepted it, and does not say whether it was then posted"
_MICROSOFT = r"(?:^|\.)(?:office365|outlook)\.com$"
_GOOGLE = r"(?:^|\.)(?:gmail|googlemail)\.com$"
_LOGIN_REFUSED = r"\(53[045], |AUTH extension not supported|No suitable authentication"
_USE_OAUTH = (
    "Microsoft 365 has passwords for SMTP turned off by default from the end of 2026. Use "
    "o365://SENDER@example.com/TENANT/CLIENT/SECRET/treasury@example.com"
)


def _logs_in_to(service: NotifyBase, hosts: str) -> bool:
    if not isinstance(service, NotifyEmail) or not service.password:
        return False
    return re.search(hosts, service.smtp_host, re.IGNORECASE) is not None


def only_accepts(service: NotifyBase) -> bool:
    """Whether the service answers before it has tried to post, as a Teams workflow does with 202."""
    return isinstance(service, NotifyWorkflows)


def coming_trouble(service: NotifyBase) -> str | None:
    """Return why a service that works today may soon stop, with the remedy; or None."""
    return _USE_OAUTH if _logs_in_to(service, _MICROSOFT) else None


def refused_login(service: NotifyBase, log: Iterable[str]) -> str | None:
    """Return the cause and remedy if Apprise's log shows that a mail server refused the login.

    The log may hold secrets, so none of it is repeated.
    """
    if not isinstance(service, NotifyEmail) or not re.search(_LOGIN_REFUSED, " ".join(log)):
        return None
    remedy = coming_trouble(service) or "Check the user and the password in its url"
    if _logs_in_to(service, _GOOGLE):
        remedy = "Gmail takes an app password, and not the account's own"
    return f"the mail server refused the login. {remedy}"
