"""Fits beside arch, scivol and scipy, on one thread. Speed counts only at no worse a likelihood."""

import warnings
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from importlib.util import find_spec
from typing import Any, TypeVar

import numpy as np
from scipy import stats

import fxtail
from benchmarks import peers
from benchmarks.measuring import timed
from benchmarks.output import show
from benchmarks.samples import WINDOW, separate_windows, stretches
from benchmarks.workspace import Workspace
from fxtail.arrays import Floats
from fxtail.filters.spec import FilterSpec
from fxtail.filters.uncertainty import Surface

SPECS = (
    FilterSpec("zero", "ewma", "normal", "likelihood"),
    FilterSpec("ar", "ewma", "t", "likelihood"),
    FilterSpec("ar", "arch", "t"),
    FilterSpec("ar", "garch", "t"),
    FilterSpec("ar", "gjr", "t"),
    FilterSpec("ar", "egarch", "ged"),
    FilterSpec("ar", "aparch", "t"),
)
TOLERANCE = 0.01
_PER_PAIR, _DAYS, _TURNS = 5, 42, 3
Params = dict[str, float]
Row = dict[str, object]
Case = TypeVar("Case")
Ours = TypeVar("Ours")
Theirs = TypeVar("Theirs")


def _options(spec: FilterSpec) -> dict[str, Any]:
    return {name: getattr(spec, name) for name in ("mean", "volatility", "dist", "decay")}


def _turn(fit: Callable[[Case], Ours], cases: Sequence[Case], results: list[Ours]) -> float:
    fit(cases[-1])
    return timed(lambda: results.extend(map(fit, cases)))[1]


def _race(
    ours: Callable[[Case], Ours], peer: Callable[[Case], Theirs], cases: Sequence[Case]
) -> tuple[Sequence[Ours], Sequence[Theirs], Floats]:
    """They take turns at a third of the cases, with one try at each, after a case to warm up on."""
    our_fits, peer_fits, seconds = list[Ours](), list[Theirs](), np.zeros(2)
    for first in range(0, len(cases), size := len(cases) // _TURNS):
        some = cases[first : first + size]
        seconds += (_turn(ours, some, our_fits), _turn(peer, some, peer_fits))
    return our_fits, peer_fits, seconds


def _no_worse(shortfalls: Floats) -> str:
    """What cannot be compared is no win."""
    return f"{np.mean(shortfalls <= TOLERANCE):.1%}"


def _speed(name: str, seconds: Floats, count: int) -> Row:
    ours, theirs = 1000 * seconds / count
    return {"Fit": name, "fxtail, ms": ours, "Peer, ms": theirs, "Ratio": theirs / ours}


def _our_loglik(spec: FilterSpec, window: Floats, params: Params) -> float:
    surface = Surface(spec.composition, window)
    return surface.loglik(surface.point(params))


def _judged(
    spec: FilterSpec, windows: Sequence[Floats], ours: Sequence[Params], theirs: Sequence[Params]
) -> Row:
    """Each tool maximises its own likelihood. The two differ in the variance before the window."""
    cases = list(zip(windows, ours, theirs, strict=True))
    row: Row = {}
    for whose, loglik in (("ours", _our_loglik), ("arch's", peers.arch_loglik)):
        gaps = np.array([loglik(spec, x, peer) - loglik(spec, x, fit) for x, fit, peer in cases])
        row[f"No worse, by {whose}"] = _no_worse(gaps)
    return row | {"Median gap, by arch's": np.nanmedian(gaps)}


def _cold(spec: FilterSpec, peer: Callable[[Floats], Params]) -> Row:
    windows = separate_windows(_PER_PAIR)
    fits, theirs, seconds = _race(partial(fxtail.fit_filter, **_options(spec)), peer, windows)
    judged = _judged(spec, windows, [fit.params for fit in fits], theirs)
    return _speed(spec.label, seconds, len(windows)) | judged


def _windows_in(run: Floats) -> list[Floats]:
    return list(np.lib.stride_tricks.sliding_window_view(run, WINDOW).copy())


def _warm_arch(spec: FilterSpec, run: Floats) -> Iterator[Params]:
    params = None
    for window in _windows_in(run):
        params = peers.fit_arch(spec, window, params)
        yield params


def _rolling(spec: FilterSpec) -> Row:
    runs, ours = stretches(_DAYS), partial(fxtail.roll_filter, **_options(spec))
    rolled, peer_runs, seconds = _race(ours, lambda run: list(_warm_arch(spec, run)), runs)
    windows = [window for run in runs for window in _windows_in(run)]
    names = spec.composition.shown
    our_params = [
        dict(zip(names, row, strict=True)) for frame in rolled for row in frame[names].to_numpy()
    ]
    theirs = [params for some in peer_runs for params in some]
    return _speed(spec.label, seconds, len(windows)) | _judged(spec, windows, our_params, theirs)


def _gpd() -> Row:
    largest = [np.sort(window)[-101:] for window in separate_windows(_PER_PAIR)]
    samples = [top[top > top[0]] - top[0] for top in largest]
    fits, peer_fits, seconds = _race(fxtail.fit_gpd, partial(stats.genpareto.fit, floc=0), samples)
    shortfalls = [
        stats.genpareto.nnlf((fit.shape, 0, fit.scale), sample) - stats.genpareto.nnlf(peer, sample)
        for fit, peer, sample in zip(fits, peer_fits, samples, strict=True)
    ]
    speed = _speed("GPD, 100 excesses", seconds, len(samples))
    return speed | {"No worse, by scipy's": _no_worse(np.array(shortfalls))}


def measure(_: Workspace) -> None:
    warnings.simplefilter("ignore")  # the peers warn on pegs
    show(
        "Cold fit, against arch", (_cold(s, partial(peers.fit_arch, s, start=None)) for s in SPECS)
    )
    if find_spec("scivol"):
        shared = [s for s in SPECS if s.volatility in peers.SCIVOL_VOLATILITIES]
        plain = [FilterSpec("zero", s.volatility, s.dist) for s in shared]
        show("Cold fit, against scivol", (_cold(s, partial(peers.fit_scivol, s)) for s in plain))
    show("Daily refit, against arch from a warm start", map(_rolling, SPECS))
    show("Tail fit, against scipy", [_gpd()])
