"""One message, as each kind of service receives it."""

import base64
import json
import ssl
from pathlib import Path

import pytest
import trustme
from aiosmtpd.controller import Controller
from apprise.plugins.discord import NotifyDiscord
from apprise.plugins.office365 import NotifyOffice365
from apprise.plugins.slack import NotifySlack

from schemas.settings import Channel, Settings
from tasks.alerts import services
from tasks.alerts.sending import channel_warnings, send
from tests.support.processes import free_port
from tests.support.publisher import Reply, StandInPublisher
from tests.support.series import rates_table
from warehouse.alerts import Message

HOSTILE = "@everyone <!channel> <at>boss</at> [pay](http://x.test) *a* _b_"
ENTRY = (
    "TRY fell 10.7% to 6.05 per USD\nCritical since 2018-08-02\nTomorrow's 99% VaR: a fall of 13.7%"
)
MESSAGE = Message(
    "id", "desk", "critical", f"fxtail: TRY fell 10.7% {HOSTILE}", f"{ENTRY}\n\n" * 14 + HOSTILE
)


@pytest.mark.filterwarnings("ignore:Unverified HTTPS request")
def test_teams_gets_one_card_without_backslashes_mentions_or_links():
    tls = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
    trustme.CA().issue_cert("127.0.0.1").configure_cert(tls)
    with StandInPublisher(tls) as teams:
        teams.answer = lambda _: Reply(status=202)
        url = f"{teams.url.replace('https', 'workflows')}/flow/signature?verify=no"
        assert send(MESSAGE, Channel(url=url)) is None
    (posted,) = teams.messages
    card = posted["attachments"][0]["content"]
    title, body = (block["text"] for block in card["body"] if block["type"] == "TextBlock")
    assert len(body) > 1000
    assert body.count("**TRY fell 10.7% to 6.05 per USD**\n\n- Critical since 2018-08-02\r- ") == 14
    assert "entities" not in card["msteams"]
    assert [mark for mark in ("\\", "](", "*a*", " _b", "<at>") if mark in title + body] == []


def test_discord_pings_nobody(webhook, monkeypatch):
    monkeypatch.setattr(NotifyDiscord, "notify_url", webhook.url)
    assert send(MESSAGE, Channel(url=f"discord://{'1' * 20}/{'t' * 60}")) is None
    content = "".join(one["content"] for one in webhook.messages)
    assert (ENTRY in content, "@everyone" in content, "](" in content) == (True, False, False)
    assert r"\*a\* \_b\_" in content


def test_slack_gets_plain_lines_and_pings_nobody(webhook, monkeypatch):
    monkeypatch.setattr(NotifySlack, "webhook_url", webhook.url)
    assert send(MESSAGE, Channel(url="slack://T000/B000/XXXX")) is None
    (posted,) = webhook.messages
    text = posted["attachments"][0]["text"]
    assert (posted["mrkdwn"], ENTRY in text, "<" in text, "@everyone" in text) == (
        False,
        True,
        False,
        False,
    )


def test_mail_gets_the_text_as_it_is(mailbox):
    assert send(MESSAGE, Channel(url=mailbox.url)) is None
    assert mailbox[0].get_content().replace("\r\n", "\n").startswith(MESSAGE.body)


@pytest.mark.slow
def test_the_report_is_attached_and_no_alert_is_lost_for_its_size(
    fxtail, webhook, mailbox, monkeypatch
):
    rates = rates_table(300)
    rates.iloc[-1, 0] *= 1.2
    rates.to_csv("rates.csv")
    mailbox.most_bytes = 100_000
    monkeypatch.setenv("FXTAIL_CHANNEL__MAIL__URL", mailbox.url)
    for name in ("DESK", "MAIL"):
        monkeypatch.setenv(f"FXTAIL_CHANNEL__{name}__ATTACH_REPORT", "true")
    fxtail.ok("run", "rates.csv", "--model", "riskmetrics")
    ((report,),), (mail,) = [one["attachments"] for one in webhook.messages], mailbox
    assert report["filename"] == "fxtail-report.html"
    assert b"1 alarm: TRY" in base64.b64decode(report["base64"])
    assert "The report could not be attached." in mail.get_content()


@pytest.mark.filterwarnings("ignore:Unverified HTTPS request")
def test_teams_only_accepts_and_the_test_alert_says_so(fxtail, monkeypatch):
    tls = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
    trustme.CA().issue_cert("127.0.0.1").configure_cert(tls)
    with StandInPublisher(tls) as teams:
        teams.answer = lambda _: Reply(status=202)
        url = f"{teams.url.replace('https', 'workflows')}/flow/signature?verify=no"
        monkeypatch.setenv("FXTAIL_CHANNEL__DESK__URL", url)
        shown = fxtail.ok("test-alert").out
    assert ("Teams accepted it" in shown, "delivered" in shown) == (True, False)


def test_microsoft_365_gets_the_text_by_oauth_also_if_it_refuses_a_large_report(
    webhook, monkeypatch
):
    monkeypatch.setattr(NotifyOffice365, "graph_url", webhook.url)
    monkeypatch.setattr(NotifyOffice365, "auth_url", webhook.url + "/{tenant}/token")
    token = Reply('{"access_token": "t", "expires_in": 3600}')
    replies = {"token": token, "sendMail": Reply(status=202), "messages": Reply(status=403)}
    webhook.answer = lambda request: replies[request.path.rpartition("/")[2]]
    Path("report.html").write_bytes(b"x" * 4_000_000)
    url = "o365://fxtail@example.test/tenant/client/secret/desk@example.test"
    assert send(MESSAGE, Channel(url=url, attach_report=True), Path("report.html")) is None
    body = json.loads(webhook.requests[-1].body)["message"]["body"]
    assert (body["contentType"], body["content"].startswith(MESSAGE.body)) == ("Text", True)
    assert "The report could not be attached." in body["content"]


@pytest.mark.filterwarnings("ignore:Session.login_data", "ignore:Requiring AUTH")
@pytest.mark.parametrize(
    ("provider", "remedy"),
    [("_GOOGLE", "app password"), ("_MICROSOFT", "o365://"), (None, "Check the user and the")],
)
def test_a_refused_login_is_named_with_its_providers_remedy(monkeypatch, provider, remedy):
    if provider:
        monkeypatch.setattr(services, provider, "127.0.0.1")
    server = Controller(
        object(),
        hostname="127.0.0.1",
        port=free_port(),
        server_hostname="localhost",
        auth_require_tls=False,
    )
    server.start()
    url = f"mailto://desk:s3cr3t@127.0.0.1:{server.port}?from=a@example.test&to=b@example.test"
    failure = send(MESSAGE, Channel(url=url))
    server.stop()
    assert ("refused the login" in failure, remedy in failure, "s3cr3t" in failure) == (
        True,
        True,
        False,
    )


def test_a_password_for_microsofts_smtp_is_warned_of_before_it_stops_working():
    url = "mailtos://desk:pass@example.test?smtp={}&to=b@example.test"
    channels = {
        name: Channel(url=url.format(f"smtp.{name}.com")) for name in ("office365", "gmail")
    }
    (warning,) = channel_warnings(Settings(channel=channels))
    assert warning.startswith("Channel office365 may stop working: Microsoft 365")
