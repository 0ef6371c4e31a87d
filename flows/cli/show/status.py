"""The table of today's risk, and the sentences around it."""

from datetime import date, timedelta
from typing import Any

from rich.text import Text

from flows.cli.compute.status import Rows, Status
from flows.cli.show.formats import plain_table
from flows.console import output
from fxtail.conventions import loss_pct, rate_text, value_change_pct
from fxtail.errors import counted, grouped_lines, listed
from fxtail.sources.names import credit_for, is_file_source

_STYLES = {
    "critical": "bold red",
    "warning": "red",
    "watch": "yellow",
    "unknown": "dim",
    "high": "yellow",
}
_MAX_FLAGS_SHOWN = 5
_RECENT = timedelta(days=31)
_MOST_ROWS, _RISKIEST = 40, 10


def _loss(log_pct: float | None) -> str:
    return "-" if log_pct is None else f"{loss_pct(log_pct, 'depreciation'):.2f}%"


def _why(row: dict[str, Any], latest: date) -> str:
    remarks = [row["reasons"]]
    if row["regime"] == "pegged" and row["level"] != "normal":
        remarks.append("pegged")
    if row["status"] == "no_movement":
        remarks.append("the rate has not moved: a VaR of zero is not safety")
    if row["status"] == "after_gap":
        remarks.append("VaR rests on moves from before a gap")
    if row["as_of"] != latest:
        remarks.append(f"as of {row['as_of']}")
    return "; ".join(filter(None, remarks))


def _chief(live: Rows) -> Rows:
    """Keep the alarms and watches, and the normal rows with the highest VaR. Rows come in that order."""
    normal = [row for row in live if row["level"] == "normal"]
    return [row for row in live if row["level"] not in ("normal", "unknown")] + normal[:_RISKIEST]


def _show_the_hidden(hidden: Rows) -> None:
    if hidden:
        unknown = [row["currency"] for row in hidden if row["level"] == "unknown"]
        counts = []
        if normal := len(hidden) - len(unknown):
            counts.append(f"{normal} more at normal")
        if unknown:
            counts.append(f"{len(unknown)} unknown ({listed(unknown)})")
        print(f"Not shown: {' and '.join(counts)}. `fxtail status --all` shows them all.")


def _show_apart(status: Status) -> None:
    if assets := sorted({row["currency"] for row in status.risk} & set(status.unheard)):
        print(
            f"Not currencies, so they are in no alert unless you name or hold them: "
            f"{', '.join(assets)}. `fxtail status --all` shows their risk."
        )
    if codes := sorted({row["base"] + row["currency"] for row in status.left_out}):
        print(f"Left out by the settings of the last run: {listed(codes, 12)}.")


def _show_risk(status: Status, is_whole: bool = False) -> None:
    console = output()
    rows = [row for row in status.risk if is_whole or row["currency"] not in status.unheard]
    is_whole = is_whole or sum(not row["is_ended"] for row in rows) <= _MOST_ROWS
    for source, base in sorted({(row["source"], row["base"]) for row in rows}):
        group = [row for row in rows if (row["source"], row["base"]) == (source, base)]
        live = [row for row in group if not row["is_ended"]]
        if live:
            latest = max(row["as_of"] for row in live)
            table = plain_table(title=f"Against {base}, as of {latest} (source {source})")
            table.add_column("Currency", no_wrap=True)
            for heading in ("Rate", "Last move", "99% VaR", "97.5% ES"):
                table.add_column(heading, justify="right", no_wrap=True)
            table.add_column("Level", no_wrap=True)
            table.add_column("Year ahead", no_wrap=True)
            table.add_column("Why", overflow="fold")
            shown = live if is_whole else _chief(live)
            for row in shown:
                move = row["move_log_pct"]
                table.add_row(
                    row["currency"],
                    rate_text(row["rate"]),
                    "-" if move is None else f"{value_change_pct(move):+z.2f}%",
                    _loss(row["depreciation_var_log_pct"]),
                    _loss(row["depreciation_es_log_pct"]),
                    Text(row["level"], style=_STYLES.get(row["level"], "")),
                    Text(row["band"] or "-", style=_STYLES.get(row["band"], "")),
                    _why(row, latest),
                )
            console.print(table)
            _show_the_hidden([row for row in live if row not in shown])
        if ended := sorted(row["currency"] for row in group if row["is_ended"]):
            print(f"No longer quoted against {base}, history kept: {', '.join(ended)}.")
        print()
    _show_apart(status)
    print("Moves are changes in a holding's value. VaR and ES are its losses over one day.")
    if any(row["band"] for row in rows):
        print(
            "Year ahead is the chance of losing a fifth of its value: see `fxtail vulnerability`."
        )


def _show_sources(status: Status) -> None:
    for state in status.sources:
        print(state.freshness())
        if not is_file_source(state.source):
            crosses = " Rates that it does not publish are fxtail's cross rates."
            print(f"Source: {credit_for(state.source)}.{crosses if state.has_crosses else ''}")


def _show_counts(run: dict[str, Any]) -> None:
    print(
        f"Run {run['run_id']} ({run['outcome']}, {run['finished_at']:%Y-%m-%d %H:%M} UTC) read "
        f"{counted(run['quotes_read'], 'quote')}: {run['quotes_added']:,} new, "
        f"{run['quotes_revised']:,} revised, {run['quotes_quarantined']:,} quarantined. It wrote "
        f"{run['forecasts_written']:,} forecasts for {run['series_computed']:,} series."
    )
    if run["quotes_quarantined"]:
        print('To see the bad quotes: fxtail sql "FROM quarantine"')


def _show_flags(flags: Rows, latest: date) -> None:
    units = [flag for flag in flags if flag["flag"] == "new_unit"][: 2 * _MAX_FLAGS_SHOWN]
    recent = [
        flag
        for flag in flags
        if flag["flag"] != "new_unit" and flag["quote_date"] > latest - _RECENT
    ]
    shown = units + sorted(recent, key=lambda flag: flag["flag"] == "reversal")[:_MAX_FLAGS_SHOWN]
    for flag in shown:
        print(f"{flag['base']}{flag['currency']} on {flag['quote_date']}: {flag['note']}.")
    if rest := len(flags) - len(shown):
        which = "older" if len(recent) <= _MAX_FLAGS_SHOWN else "more"
        query = 'fxtail sql "FROM quotes WHERE flag IS NOT NULL"'
        print(f"{rest} {which} {'quote is' if rest == 1 else 'quotes are'} flagged: {query}")


def _show_faults(status: Status) -> None:
    late = {
        state.source for state in status.sources if state.is_overdue
    }  # each has a line of its own
    rows = (row for row in status.faults if row["fault"] != "stale" or row["source"] not in late)
    faults = ((row["reasons"], row["base"] + row["currency"]) for row in rows)
    for line in (*status.problems.inputs, *grouped_lines("Monitor fault", faults)):
        print(line)
    for row in status.undelivered:
        alerts = counted(row["messages"], "alert")
        print(f"Monitor fault: {alerts} to {row['channel']} not yet delivered")


def _show_unfollowed(status: Status) -> None:
    if status.unfollowed:
        flags = "--source {} --base {}".format(*status.unfollowed[0])
        print(
            f"{status.unfollowed_words}. See `fxtail status {flags}`, or take it out with "
            f"`fxtail forget {flags}`."
        )


def show_health(status: Status) -> None:
    """Print the exceeded limits, the faults, and how fresh each source is."""
    for line in status.problems.limits:
        print(f"{line}.")
    _show_faults(status)
    _show_sources(status)
    _show_unfollowed(status)


def show_check(status: Status) -> None:
    """Print the health, and then whether the check has passed or what has failed it."""
    show_health(status)
    if problems := status.health_problems:
        verdict = f"Check failed (exit code 1): {'; '.join(problems)}."
    else:
        verdict = "Check passed."
    aside = " Limits and the policy do not affect the exit code." if status.problems.limits else ""
    print(verdict + aside)


def show_status(status: Status, is_whole: bool = False) -> None:
    _show_risk(status, is_whole)
    show_health(status)
    _show_counts(status.run)
    if status.run["message"]:
        print(f"Failed: {status.run['message']}")


def show_run(status: Status, notes: list[str]) -> None:
    """Print the end of a run: its notes and newly flagged quotes, then the risk, health and counts."""
    for note in notes:
        print(note)
    _show_flags(status.new_flags, max((row["as_of"] for row in status.risk), default=date.today()))
    print()
    _show_risk(status)
    show_health(status)
    _show_counts(status.run)
