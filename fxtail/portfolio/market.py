"""Where each currency's rate against the home currency comes from."""

import functools
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from fxtail.conventions import MIN_MOVES, SeriesKey
from fxtail.errors import InputError
from fxtail.models.outlook import Workings
from fxtail.portfolio.panels import NO_QUOTES, Panel, chained, latest_rate
from fxtail.portfolio.stand_ins import StandIn
from fxtail.quotes.history import History

ANCHORS = ("USD", "EUR")
_QUIET_SHARE = 0.25
"""A leg whose moves are so much smaller than the whole cross's has hardly a time of day."""

Leg = tuple[SeriesKey, int, np.datetime64]
"""A stored series, the sign of its move in the cross's, and its last quote."""


@dataclass(frozen=True)
class Route:
    history: History
    legs: tuple[Leg, ...]
    source: str
    clock: str
    """The source at whose time of day it moves."""
    note: str | None = None
    workings: Workings | None = None
    """If the cross is itself a stored series."""


def _size(history: History) -> float:
    return float(np.abs(np.nan_to_num(history.moves[-MIN_MOVES:])).sum())


def _legs(panel: Panel, per: str, code: str) -> tuple[Leg, ...]:
    return tuple(
        (SeriesKey(panel.source, panel.base, one), sign, panel.histories[one].dates[-1])
        for one, sign in ((code, 1), (per, -1))
        if one != panel.base
    )


class Market:
    """`panels` are in the order of preference. The first that has the home currency leads."""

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
        return self.stand_ins[code].anchor if code in self.stand_ins else code

    def _hindrance(self, code: str) -> str:
        found = (panel.obstacle(code, self.as_of) for panel in self.panels if panel.has(code))
        return next(filter(None, found), NO_QUOTES)

    def _direct(self, panel: Panel, code: str) -> Route:
        history, is_stored = panel.cross(self.pivot, code), self.pivot == panel.base
        workings = panel.workings.setdefault(code, Workings()) if is_stored else None
        legs = _legs(panel, self.pivot, code)
        return Route(history, legs, panel.source, panel.source, workings=workings)

    def _bridged(self, panel: Panel, code: str, via: str) -> Route:
        """The source's own rate against `via`, times the lead's for `via`."""
        own, common = panel.cross(via, code), self.lead.cross(self.pivot, via)
        legs = _legs(panel, via, code) + _legs(self.lead, self.pivot, via)
        quiet, lively = sorted((own, common), key=_size)
        clock = panel.source if lively is own else self.lead.source
        history, note = chained(lively, quiet, self.pivot), f"through {via}"
        if _size(quiet) > _QUIET_SHARE * _size(history) and panel.source != self.lead.source:
            note += ", at two times of day, which overstates its risk over a few days"
        return Route(history, legs, panel.source, clock, note)

    def _through(self, panel: Panel, code: str) -> Route | None:
        """One source's cross has one time of day. But a peg must move when its anchor does."""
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
        is_held = direct is None or size < _QUIET_SHARE * _size(direct.history)
        return self._bridged(panel, code, via) if is_held else direct

    def _route(self, code: str) -> Route | str:
        """Of a currency that is quoted and is not the pivot; or why it has none."""
        why = self._hindrance(code)
        is_leads = not self.lead.obstacle(code, self.as_of)
        for panel in self.panels:
            is_its_base = code == panel.base and panel is not self.lead
            may_lag = panel.source != self.lead.source or panel.is_pegged(code)
            if panel.obstacle(code, self.as_of, may_lag=may_lag) or (is_its_base and is_leads):
                continue
            if not (route := self._through(panel, code)):
                why = f"{panel.source} has it, but no currency in common with {self.lead.source}"
            elif (moves := int(route.history.has_move.sum())) < MIN_MOVES:
                why = f"it shares {moves} moves with {self.pivot}, of the {MIN_MOVES} needed"
            else:
                is_usual = panel.source == self.lead.source and panel.last_date == self.as_of
                is_usual &= not panel.obstacle(code, self.as_of)
                return route if is_usual else self._named(route, code)
        return why

    def _named(self, route: Route, code: str) -> Route:
        last = min(day for _, _, day in route.legs)
        parts = [route.source, f"as of {last}" * (last < self.as_of).item(), route.note]
        return replace(route, note=f"{code} is from {', '.join(filter(None, parts))}")

    def history(self, code: str) -> History | None:
        return route.history if isinstance(route := self.route(code), Route) else None

    def obstacle(self, code: str) -> str | None:
        followed = self.followed(code)
        if followed == self.pivot or isinstance(why := self.route(followed), Route):
            return None
        return why if followed == code else f"it follows {followed}, and {why}"

    def _latest(self, per: str, code: str) -> float | None:
        for panel in self.panels:
            is_fresh = not any(panel.obstacle(one, self.as_of, 0) for one in (per, code))
            if is_fresh and len(cross := panel.cross(per, code)):
                return latest_rate(cross)
        return None

    def _quoted_rate(self, per: str, code: str) -> float | None:
        """Even from a history too short for a forecast."""
        vias = (via for via in ANCHORS if via not in (per, code))
        legs = ((self._latest(per, via), self._latest(via, code)) for via in vias)
        return self._latest(per, code) or next((a * b for a, b in legs if a and b), None)

    def _parity(self, code: str) -> float:
        """Its units for one of the currency that it follows."""
        if not (one := self.stand_ins.get(code)):
            return 1.0
        if not one.rate and (quoted := self._quoted_rate(one.anchor, code)):
            return quoted
        if one.is_peg and not one.rate:
            raise InputError(
                f'The peg of {code} needs its rate: --peg "{code}=RATE per {one.anchor}".'
            )
        return one.checked(one.rate or 1.0, self.as_of)

    def rate(self, code: str) -> float:
        """Units for one of the home currency. NaN if there is none."""
        followed, rate = self.followed(code), 1.0
        if followed != self.pivot:
            history = self.history(followed)
            rate = (
                latest_rate(history) if history else self._quoted_rate(self.pivot, followed)
            ) or np.nan
        return rate * self.parity(code) / self.parity(self.home)

    def note(self, code: str) -> str | None:
        """What a reader must know of how it is measured."""
        if self.obstacle(code):
            return None
        one, followed = self.stand_ins.get(code), self.followed(code)
        route = None if followed == self.pivot else self.route(followed)
        parts = [one and one.words(self.parity(code)), isinstance(route, Route) and route.note]
        return "; ".join(map(str, filter(None, parts))) or None

    def notes(self, codes: Sequence[str]) -> str | None:
        found = filter(None, map(self.note, sorted({*codes, self.home})))
        return "; ".join(dict.fromkeys("; ".join(found).split("; "))) or None
