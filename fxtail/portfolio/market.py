"""Where each currency's rate against the home currency comes from."""

import functools
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from fxtail.conventions import MIN_MOVES, SeriesKey
from fxtail.errors import InputError, counted
from fxtail.models.outlook import Workings
from fxtail.portfolio.panels import NO_QUOTES, Panel, chained, latest_rate
from fxtail.portfolio.stand_ins import StandIn
from fxtail.quotes.anchoring import ANCHORS as ANCHORS
from fxtail.quotes.history import History

_QUIET_SHARE = 0.25
"""A leg whose moves are under this share of the cross's is too quiet for its fixing time to matter."""

Leg = tuple[SeriesKey, int, np.datetime64]
"""A stored series, the sign of its move in the cross's, and its last quote."""


@dataclass(frozen=True)
class Route:
    """A currency's history against the home one, and the stored series that it is made from."""

    history: History
    legs: tuple[Leg, ...]
    source: str
    clock: str
    """The source whose fixing time the cross's moves follow."""
    note: str | None = None
    workings: Workings | None = None
    """The model's saved work, if the cross is itself a stored series."""


def _size(history: History) -> float:
    return float(np.abs(np.nan_to_num(history.moves[-MIN_MOVES:])).sum())


def _legs(panel: Panel, per: str, code: str) -> tuple[Leg, ...]:
    return tuple(
        (SeriesKey(panel.source, panel.base, currency), sign, panel.histories[currency].dates[-1])
        for currency, sign in ((code, 1), (per, -1))
        if currency != panel.base
    )


class Market:
    """Each currency's rate and history against the home currency, from several sources.

    `panels` are in the order of preference. The first with usable quotes of the home currency is
    the `lead`.
    """

    def __init__(
        self,
        panels: Sequence[Panel],
        home: str,
        stand_ins: Mapping[str, StandIn] | None = None,
        as_of: np.datetime64 | None = None,
    ) -> None:
        self.panels, self.home, self.stand_ins = panels, home, stand_ins or {}
        self.as_of = as_of or max(panel.last_date for panel in panels)
        self.pivot = self.followed(home)
        """What the crosses are against: the home currency, or what stands in for it."""
        self.route, self.parity = functools.cache(self._route), functools.cache(self._parity)
        leads = [panel for panel in panels if not panel.obstacle(self.pivot, self.as_of)]
        if not leads:
            why = self._hindrance(self.pivot)
            raise InputError(
                f"{self.pivot} cannot be the home currency: {why}. Give another --home."
            )
        self.lead = leads[0]

    def followed(self, code: str) -> str:
        """Return the anchor of a peg or proxy, and otherwise `code` itself."""
        return self.stand_ins[code].anchor if code in self.stand_ins else code

    def _hindrance(self, code: str) -> str:
        obstacles = (panel.obstacle(code, self.as_of) for panel in self.panels if panel.has(code))
        return next(filter(None, obstacles), NO_QUOTES)

    def _direct(self, panel: Panel, code: str) -> Route:
        history, is_stored = panel.cross(self.pivot, code), self.pivot == panel.base
        workings = panel.workings.setdefault(code, Workings()) if is_stored else None
        legs = _legs(panel, self.pivot, code)
        return Route(history, legs, panel.source, panel.source, workings=workings)

    def _bridged(self, panel: Panel, code: str, via: str) -> Route:
        """Route `code` through `via`: this source's rate per `via`, times the lead's rate of `via`."""
        source_leg, lead_leg = panel.cross(via, code), self.lead.cross(self.pivot, via)
        legs = _legs(panel, via, code) + _legs(self.lead, self.pivot, via)
        quiet, lively = sorted((source_leg, lead_leg), key=_size)
        clock = panel.source if lively is source_leg else self.lead.source
        history, note = chained(lively, quiet, self.pivot), f"through {via}"
        if _size(quiet) > _QUIET_SHARE * _size(history) and panel.source != self.lead.source:
            note += ", at two times of day, which overstates its risk over a few days"
        return Route(history, legs, panel.source, clock, note)

    def _through(self, panel: Panel, code: str) -> Route | None:
        """Return the route of `code` from this panel, or None if it cannot be linked to the lead.

        A direct cross is preferred, as it has one fixing time. But a currency that is pegged to an
        anchor goes through that anchor, so that the two move together.
        """
        direct = None if panel.obstacle(self.pivot, self.as_of) else self._direct(panel, code)
        anchors = [
            via
            for via in dict.fromkeys([*ANCHORS, panel.base, self.lead.base])
            if via not in (code, self.pivot)
            and not (panel.obstacle(via, self.as_of) or self.lead.obstacle(via, self.as_of))
        ]
        if not anchors or (panel is self.lead and not panel.obstacle(code, self.as_of)):
            return direct
        size, via = min((_size(panel.cross(via, code)), via) for via in anchors)
        needs_bridge = direct is None or size < _QUIET_SHARE * _size(direct.history)
        return self._bridged(panel, code, via) if needs_bridge else direct

    def _route(self, code: str) -> Route | str:
        """Return the route of a quoted currency other than the pivot, or the reason that it has none."""
        why = self._hindrance(code)
        is_in_lead = not self.lead.obstacle(code, self.as_of)
        for panel in self.panels:
            is_its_base = code == panel.base and panel is not self.lead
            may_lag = panel.source != self.lead.source or panel.is_pegged(code)
            if panel.obstacle(code, self.as_of, may_lag=may_lag) or (is_its_base and is_in_lead):
                continue
            if not (route := self._through(panel, code)):
                why = f"{panel.source} has it, but no currency in common with {self.lead.source}"
            elif (moves := int(route.history.has_move.sum())) < MIN_MOVES:
                shared_moves = counted(moves, "move")
                why = f"it shares {shared_moves} with {self.pivot}, of the {MIN_MOVES} needed"
            else:
                is_usual = panel.source == self.lead.source and panel.last_date == self.as_of
                is_usual &= not panel.obstacle(code, self.as_of)
                currencies = self.lead.anchored(self.pivot), panel.anchored(code)
                route = replace(route, history=replace(route.history, currencies=currencies))
                return route if is_usual else self._named(route, code)
        return why

    def _named(self, route: Route, code: str) -> Route:
        last = min(day for _, _, day in route.legs)
        parts = [route.source, f"as of {last}" if last < self.as_of else None, route.note]
        return replace(route, note=f"{code} is from {', '.join(filter(None, parts))}")

    def history(self, code: str) -> History | None:
        """Return the currency's history against the pivot, or None if it has no route."""
        return route.history if isinstance(route := self.route(code), Route) else None

    def obstacle(self, code: str) -> str | None:
        """Return why the currency's risk cannot be measured, or None if it can."""
        followed = self.followed(code)
        if followed == self.pivot or isinstance(why := self.route(followed), Route):
            return None
        return why if followed == code else f"it follows {followed}, and {why}"

    def _latest(self, per: str, code: str) -> float | None:
        for panel in self.panels:
            is_fresh = not any(panel.obstacle(currency, self.as_of, 0) for currency in (per, code))
            if is_fresh and len(cross := panel.cross(per, code)):
                return latest_rate(cross)
        return None

    def _quoted_rate(self, per: str, code: str) -> float | None:
        """Return the latest units of `code` per `per`, even from a history too short for a forecast."""
        vias = (via for via in ANCHORS if via not in (per, code))
        legs = ((self._latest(per, via), self._latest(via, code)) for via in vias)
        return self._latest(per, code) or next((a * b for a, b in legs if a and b), None)

    def _parity(self, code: str) -> float:
        """Return the units of `code` per unit of the currency that it follows."""
        if not (stand_in := self.stand_ins.get(code)):
            return 1.0
        if not stand_in.rate and (quoted := self._quoted_rate(stand_in.anchor, code)):
            return quoted
        if stand_in.is_peg and not stand_in.rate:
            raise InputError(
                f'The peg of {code} needs its rate: --peg "{code}=RATE per {stand_in.anchor}".'
            )
        return stand_in.checked(stand_in.rate or 1.0, self.as_of)

    def rate(self, code: str) -> float:
        """Return the units of `code` per unit of the home currency, or NaN if there is no rate."""
        followed, rate = self.followed(code), 1.0
        if followed != self.pivot:
            history = self.history(followed)
            rate = (
                latest_rate(history) if history else self._quoted_rate(self.pivot, followed)
            ) or np.nan
        return rate * self.parity(code) / self.parity(self.home)

    def note(self, code: str) -> str | None:
        """Return any caveat on how the currency is measured, such as a proxy or another source."""
        if self.obstacle(code):
            return None
        stand_in, followed = self.stand_ins.get(code), self.followed(code)
        route = None if followed == self.pivot else self.route(followed)
        parts = [
            stand_in and stand_in.words(self.parity(code)),
            isinstance(route, Route) and route.note,
        ]
        return "; ".join(map(str, filter(None, parts))) or None

    def notes(self, codes: Sequence[str]) -> str | None:
        """Join the distinct notes of these currencies and the home one. None if there are none."""
        notes = filter(None, map(self.note, sorted({*codes, self.home})))
        return "; ".join(dict.fromkeys("; ".join(notes).split("; "))) or None
