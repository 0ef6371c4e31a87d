"""The table of today's risk, and the sentences around it."""

from datetime import date
from typing import TYPE_CHECKING, Any

from rich.text import Text

from flows.cli.show.formats import plain_table
from flows.console import output
from fxtail.conventions import SeriesKey, loss_pct, rate_text, value_change_pct
from fxtail.errors import grouped_lines
from fxtail.sources.names import credit_for, is_file_source
from schemas.settings import Settings
from warehouse.opening import read_only
from warehouse.statements import Database
from warehouse.summaries import Scope, SourceState, latest_run, risk_rows, source_states

if TYPE_CHECKING:
    from flows.daily import RunSummary

_STYLES = {"critical": "bold red", "warning": "red", "watch": "yellow", "unknown": "dim"}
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
                    _why(row, latest),
                )
            console.print(table)
        if ended := sorted(row["currency"] for row in group if row["is_ended"]):
            print(f"No longer quoted against {base}, history kept: {', '.join(ended)}.")
        print()
    print("Moves are changes in a holding's value. VaR and ES are its losses over one day.")


def _show_sources(states: list[SourceState]) -> None:
    for state in states:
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


def _show_flags(db: Database, run_id: int) -> None:
    flags = db.records("quotes.new_flags", run_id=run_id)
    units = [flag for flag in flags if flag["flag"] == "new_unit"]
    doubts = [flag for flag in flags if flag["flag"] != "new_unit"]
    doubts.sort(key=lambda flag: flag["flag"] == "reversal")
    for flag in units[: 2 * _MAX_FLAGS_SHOWN] + doubts[:_MAX_FLAGS_SHOWN]:
        print(f"{flag['base']}{flag['currency']} on {flag['quote_date']}: {flag['note']}.")
    if len(doubts) > _MAX_FLAGS_SHOWN or len(units) > 2 * _MAX_FLAGS_SHOWN:
        print(f'{len(flags)} quotes are flagged: fxtail sql "FROM quotes WHERE flag IS NOT NULL"')


def _show_faults(db: Database, scope: Scope, by_the_clock: bool = True) -> list[str]:
    """Returns the kinds of fault that there are."""
    rows = db.run("alerts.faults", by_the_clock=by_the_clock).fetchall()
    faults = [
        (kind, (why, key.base + key.currency))
        for *names, kind, why in rows
        if scope.holds(key := SeriesKey(*names))
    ]
    for line in grouped_lines("Monitor fault", (fault for _, fault in faults)):
        print(line)
    return [kind for kind, _ in faults]


def check_status(db: Database, scope: Scope, settings: Settings) -> bool:
    """Whether the results are on time and every alert has been delivered."""
    kinds = _show_faults(db, scope)
    waiting = db.records("summary.undelivered", channels=["", *settings.channel])
    for row in waiting:
        print(f"Monitor fault: {row['messages']} alerts to {row['channel']} are not yet delivered")
    _show_sources(states := source_states(db, scope))
    return "stale" not in kinds and not waiting and not all(state.is_overdue for state in states)


def show_status(db: Database, scope: Scope) -> None:
    _show_risk(risk_rows(db, scope))
    _show_faults(db, scope)
    _show_sources(source_states(db, scope))
    run = latest_run(db)
    _show_counts(run)
    if run["message"]:
        print(f"Failed: {run['message']}")


def show_run(summary: "RunSummary", settings: Settings) -> None:
    with read_only(settings.warehouse) as db:
        _show_flags(db, summary.run_id)
        print(*summary.notes, "", sep="\n")
        _show_risk(
            [
                row
                for row in risk_rows(db, Scope(), settings.as_of)
                if row["source"] in summary.sources and settings.fits(row["base"], row["currency"])
            ]
        )
        if not settings.as_of:
            _show_faults(db, Scope(), by_the_clock=False)
        _show_sources([s for s in source_states(db, Scope()) if s.source in summary.sources])
        _show_counts(latest_run(db))
