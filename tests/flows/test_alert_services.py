"""One message, as each kind of service receives it."""

import base64
import ssl

import pytest
import trustme
from apprise.plugins.discord import NotifyDiscord
from apprise.plugins.slack import NotifySlack

from schemas.settings import Channel
from tasks.alerts.sending import send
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
