"""The chance that the rate moves 10% to one side at some time in the next 20 quotes.

It can come in three ways: from the market's turmoil, from the strain on a currency that looks calm,
or as a break, by the laws of the longer horizons. The first two are logits, on signs that are capped
so that one devaluation does not promise another. `python -m benchmarks calibration` fits their
constants, on the years before 2012 alone.
"""

from dataclasses import dataclass

import numpy as np
from scipy import special

from fxtail.alarms.evidence import Evidence
from fxtail.arrays import Floats
from fxtail.conventions import CRASH_DAYS, CRASH_LOG_PCT, SIDES
from fxtail.models.ensemble.forces import break_laws
from fxtail.models.fragility import PairFragility
from fxtail.models.long_run import LongRun, fading_mean
from fxtail.quotes.trailing import trailing_max

COEFFICIENTS = {
    "depreciation": (-7.49, 1.59, 0.2, 0.4, 0.76, 0.54, -0.24, 0.8, -19.53, -3.29, 0.09),
    "appreciation": (-3.21, 0.27, 4.07, -0.27, -0.61, -0.15, -0.37, 1.34, -9.4, 1.3, 2.06),
}
"""By side: the coefficients of the turmoil logit, then those of the strain logit."""


@dataclass(frozen=True)
class Signs:
    """The two logits' predictors as [sign, day], and each day's chance of such a break."""

    turmoil: Floats
    strain: Floats
    sudden_chance: Floats

    def chance(self, coefficients: tuple[float, ...]) -> Floats:
        """Return each day's probability of a crash in any of the three ways, taken as independent."""
        weights, no_crash = iter(coefficients), 1 - self.sudden_chance
        for signs in (self.turmoil, self.strain):
            no_crash = no_crash * special.expit(-sum(next(weights) * sign for sign in signs))
        return np.asarray(1 - no_crash)


def _chance_of_a_break(evidence: Evidence, start: int) -> Floats:
    """From the paths' own laws: the currency breaks to this side, or the base to the other."""
    side, history = SIDES.index(evidence.side), evidence.history
    base, currency = history.derived(PairFragility).signs_on(history.dates[start:])
    laws = break_laws(currency)[side], break_laws(base)[1 - side]
    of_currency, of_base = (law.chance_beyond(CRASH_LOG_PCT, CRASH_DAYS) for law in laws)
    return np.asarray(1 - (1 - of_currency) * (1 - of_base))


def crash_signs(evidence: Evidence, start: int = 0) -> Signs:
    """Return the predictors of a crash on the evidence's side, for each quote from position `start`."""
    run, loss = evidence.history.derived(LongRun.of), np.nan_to_num(evidence.loss)
    constant, weakening = np.ones(len(loss[start:])), run.weakening(evidence.sign)[start:]
    turmoil = [
        constant,
        np.log(evidence.var[start:].clip(max=10) + 0.3),
        np.log(fading_mean(np.abs(loss), 30)[start:].clip(max=3) + 0.1),
        np.log1p(evidence.slide(20)[start:].clip(max=15) / 2),
        np.log1p(evidence.slide(60)[start:].clip(max=25) / 3),
        np.log(trailing_max(loss, 2500)[start:].clip(0, 30) + 0.5),
        weakening,
        evidence.market.stress[start:],
    ]
    strain = [constant, run.is_managed[start:], weakening]
    return Signs(np.array(turmoil), np.array(strain), _chance_of_a_break(evidence, start))


def crash_probability(evidence: Evidence, start: int = 0) -> Floats:
    """Return the chance of a crash on this side in the next 20 quotes, for each from position `start`."""
    return crash_signs(evidence, start).chance(COEFFICIENTS[evidence.side])
