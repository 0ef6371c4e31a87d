"""The table of today's risk, and the sentences around it."""

from datetime import date
from typing import Any

from rich.text import Text

from flows.cli.compute.status import Rows, Status
from flows.cli.show.formats import plain_table
from flows.console import output
from fxtail.conventions import loss_pct, rate_text, value_change_pct
from fxtail.errors import grouped_lines
from fxtail.sources.names import credit_for, is_file_source

_STYLES = {
    "critical": "bold red",
    "warning": "red",
    "watch": "yellow",
    "unknown": "dim",
    "high": "yellow",
}
_MAX_FLAGS_SHOWN = 5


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


def _show_risk(rows: list[dict[str, Any]]) -> None:
    console = output()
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
            for row in live:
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
        if ended := sorted(row["currency"] for row in group if row["is_ended"]):
            print(f"No longer quoted against {base}, history kept: {', '.join(ended)}.")
        print()
    print("Moves are changes in a holding's value. VaR and ES are its losses over one day.")
    if any(row["band"] for row in rows):
        print("Year ahead is the vulnerability to losing a fifth: see `fxtail vulnerability`.")


def _show_sources(status: Status) -> None:
    for state in status.sources:
        print(state.freshness())
        if not is_file_source(state.source):
            crosses = " Rates that it does not publish are fxtail's cross rates."
            print(f"Source: {credit_for(state.source)}.{crosses * state.has_crosses}")


def _show_counts(run: dict[str, Any]) -> None:
    print(
        f"Run {run['run_id']} ({run['outcome']}, {run['finished_at']:%Y-%m-%d %H:%M} UTC) read "
        f"{run['quotes_read']:,} quotes: {run['quotes_added']:,} new, {run['quotes_revised']:,} "
        f"revised, {run['quotes_quarantined']:,} quarantined. It wrote "
        f"{run['forecasts_written']:,} forecasts for {run['series_computed']:,} series."
    )
    if run["quotes_quarantined"]:
        print('To see the bad quotes: fxtail sql "FROM quarantine"')


def _show_flags(flags: Rows) -> None:
    units = [flag for flag in flags if flag["flag"] == "new_unit"]
    doubts = [flag for flag in flags if flag["flag"] != "new_unit"]
    doubts.sort(key=lambda flag: flag["flag"] == "reversal")
    for flag in units[: 2 * _MAX_FLAGS_SHOWN] + doubts[:_MAX_FLAGS_SHOWN]:
        print(f"{flag['base']}{flag['currency']} on {flag['quote_date']}: {flag['note']}.")
    if len(doubts) > _MAX_FLAGS_SHOWN or len(units) > 2 * _MAX_FLAGS_SHOWN:
        print(f'{len(flags)} quotes are flagged: fxtail sql "FROM quotes WHERE flag IS NOT NULL"')


def _show_faults(status: Status) -> None:
    faults = ((row["reasons"], row["base"] + row["currency"]) for row in status.faults)
    for line in grouped_lines("Monitor fault", faults):
        print(line)
    for row in status.undelivered:
        print(f"Monitor fault: {row['messages']} alerts to {row['channel']} are not yet delivered")


def show_health(status: Status) -> None:
    _show_faults(status)
    _show_sources(status)


def show_status(status: Status) -> None:
    _show_risk(status.risk)
    show_health(status)
    _show_counts(status.run)
    if status.run["message"]:
        print(f"Failed: {status.run['message']}")


def show_run(status: Status, notes: list[str]) -> None:
    _show_flags(status.new_flags)
    print(*notes, "", sep="\n")
    _show_risk(status.risk)
    show_health(status)
    _show_counts(status.run)
