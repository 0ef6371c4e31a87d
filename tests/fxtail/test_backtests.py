import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from arch.univariate import backtest as arch
from scipy import stats

import fxtail
from fxtail.backtests.battery import TESTS
from fxtail.backtests.comparison import confidence_set, diebold_mariano
from fxtail.backtests.coverage import traffic_light
from tests.support.series import garch_returns


def of_hits(days, hit_days, confidence=0.99):
    loss = np.zeros(days)
    loss[np.array(hit_days, dtype=int) - 1] = 2
    return fxtail.backtest(loss, np.ones(days), confidence, np.full(days, 1.5), 0.5 - loss * 0.249)


@pytest.mark.parametrize(
    ("count", "first", "kupiec", "tuff"),
    [(3, 183, 0.1245, 0.4552), (4, 194, 0.0329, 0.5592), (5, 248, 0.4522, 1.1524)],
)
def test_zhao_and_wu_table_8(count, first, kupiec, tuff):
    found = of_hits(365, first + 10 * np.arange(count))
    assert (found["kupiec_stat"], found["tuff_stat"]) == pytest.approx((kupiec, tuff), abs=1e-4)


@pytest.mark.parametrize(("days", "level"), [(250, 1.4), (250, 0.9), (250, 9.0), (3000, 1.1)])
def test_kupiec_christoffersen_and_the_traffic_light_agree_with_arch(days, level):
    loss, var = garch_returns(days, 1), np.full(days, level)
    found, light = fxtail.backtest(loss, var, 0.99), arch.traffic_light(-loss, var, 0.01, days)
    peers = {
        "kupiec": arch.kupiec_pof(-loss, var, 0.01),
        "independence": arch.christoffersen_independence(-loss, var),
        "conditional_coverage": arch.christoffersen_conditional_coverage(-loss, var, 0.01),
    }
    assert (found["traffic_light"], found["breaches"]) == (light.zone, light.exceptions)
    for name in peers if light.exceptions else ["kupiec"]:
        ours = (found[f"{name}_stat"], found[f"{name}_p"])
        assert ours == pytest.approx((peers[name].stat, peers[name].pval), abs=1e-9), name


def test_matlab_manual(data):
    hits = pd.read_csv(data / "reference" / "hits_matching_matlab_counts.csv")["hit"]
    found = fxtail.backtest(hits, np.full(len(hits), 0.5), 0.95)
    names = ("kupiec", "independence", "conditional_coverage", "tuff")
    assert [found[f"{name}_stat"] for name in names] == pytest.approx(
        [0.46147, 0.25866, 0.72013, 1.7354], rel=3e-5
    )


def test_tstests_spy_forecasts(data):
    spy = pd.read_csv(data / "reference" / "spy_garch_forecast.csv")
    found = fxtail.backtest(-spy.actual, -spy.quantile_05, 0.95, survival=spy.pit)
    published = {
        **{
            "kupiec_stat": 0.9514,
            "duration_stat": 0.0821,
            "duration_p": 0.7745,
            "du_escanciano_p": 0.7377,
        },
        **{"du_escanciano_conditional_stat": 2.7680, "du_escanciano_conditional_p": 0.5974},
    }
    assert {name: found[name] for name in published} == pytest.approx(published, abs=1e-4)


def test_long_samples_do_not_underflow_and_short_ones_get_an_exact_p_value():
    assert of_hits(4523, np.arange(1, 254) * 17, 0.95)["kupiec_stat"] == pytest.approx(
        3.23677, abs=1e-5
    )
    assert of_hits(250, [])["kupiec_stat"] == pytest.approx(5.0252, abs=1e-4)
    chances = stats.binom.pmf(np.arange(20), 250, 0.01)
    rows = pd.DataFrame(of_hits(250, np.arange(1, count + 1)) for count in range(20))
    assert chances @ (rows.kupiec_p < 0.05) == pytest.approx(0.095, abs=5e-4)
    assert chances @ (rows.kupiec_exact_p < 0.05) <= 0.05
    assert rows.kupiec_exact_p[0] == pytest.approx(chances[0] + chances[7:].sum())
    assert rows.z_stat[5] == pytest.approx(2.5 / np.sqrt(2.475))


def test_basel_zones(data):
    for row in pd.read_csv(data / "reference" / "basel_traffic_light.csv").itertuples():
        expected = (
            row.zone,
            pytest.approx(row.cumulative_probability_pct / 100, abs=6e-5),
            row.plus_factor,
        )
        assert traffic_light(row.exceptions, 250, 0.99) == expected


@pytest.mark.parametrize(
    ("days", "hits"),
    [
        (250, []),
        (250, range(1, 251)),
        (250, [1]),
        (250, [250]),
        (250, [1, 2, 250]),
        (1, [1]),
        (2, []),
    ],
)
def test_edge_cases_give_a_number_or_a_reason(days, hits):
    found = of_hits(days, list(hits))
    for name in TESTS:
        statistic, p_value = found[f"{name}_stat"], found[f"{name}_p"]
        assert (np.isfinite(statistic) and 0 <= p_value <= 1) or (
            np.isnan(p_value) and name in found["reason"]
        )


def test_discrete_duration_is_the_score_test_of_a_regression_on_the_log_wait():
    hits = [3, 4, 9, 30, 31, 33, 80, 140]
    waited = [np.log(day - max(hit for hit in hits if hit < day)) for day in range(4, 201)]
    fitted = stats.linregress(waited, [day in hits for day in range(4, 201)])
    assert of_hits(200, hits)["discrete_duration_stat"] == pytest.approx(197 * fitted.rvalue**2)


def rejection_rates(forecast, trials=300, p=0.05):
    """Losses are normal with a volatility that switches; `forecast` gives the model's view of it."""
    rng, z, rows = np.random.default_rng(0), stats.norm.isf(p), []
    for _ in range(trials):
        sigma = np.repeat(rng.choice([1.0, 2.5], 40), 50)
        loss, believed = sigma * rng.normal(size=len(sigma)), forecast(sigma)
        es = believed * stats.norm.pdf(z) / p
        rows.append(fxtail.backtest(loss, z * believed, 1 - p, es, stats.norm.sf(loss / believed)))
    return (pd.DataFrame(rows)[[f"{name}_p" for name in TESTS]] < 0.05).mean().set_axis(list(TESTS))


@pytest.mark.slow
def test_each_test_rejects_a_true_model_at_about_its_rate_and_catches_a_bad_one():
    size = rejection_rates(lambda sigma: sigma, trials=1000)
    # The continuous Weibull suits only long waits, as the manual says; its discrete form suits all.
    size["duration"] = rejection_rates(lambda sigma: sigma, trials=1000, p=0.01)["duration"]
    assert size.between(0.025, 0.09).all(), size
    too_low = rejection_rates(lambda sigma: 0.6 * sigma, trials=100)
    assert (too_low[["z", "kupiec", "mcneil_frey", "acerbi_szekely", "du_escanciano"]] > 0.95).all()
    assert rejection_rates(lambda sigma: 0.15 * sigma, trials=100)["tuff"] > 0.25
    blind = rejection_rates(lambda sigma: np.full(len(sigma), 1.95), trials=100)
    assert (
        blind[["duration", "discrete_duration", "dynamic_quantile", "du_escanciano_conditional"]]
        > 0.7
    ).all(), blind
    assert (blind[["independence", "conditional_coverage"]] > 0.35).all(), blind


def test_dynamic_quantile_and_diebold_mariano_match_statsmodels():
    loss = garch_returns(1500, 0)
    var = 0.8 + 0.2 * np.sin(np.arange(1500))
    hit = pd.Series((loss > var) - 0.05)
    design = sm.add_constant(
        pd.concat([hit.shift(lag) for lag in (1, 2, 3, 4)] + [pd.Series(var)], axis=1)
    )
    fitted = sm.OLS(hit[4:].to_numpy(), design[4:].to_numpy()).fit().fittedvalues
    assert fxtail.backtest(loss, var, 0.95)["dynamic_quantile_stat"] == pytest.approx(
        fitted @ fitted / 0.0475
    )
    theirs = sm.OLS(loss**2 - var**2, np.ones(1500)).fit(
        cov_type="HAC", cov_kwds={"maxlags": 7, "use_correction": False}
    )
    assert diebold_mariano(loss**2, var**2).statistic == pytest.approx(theirs.tvalues[0])


def test_losses_are_lowest_at_the_truth_and_the_confidence_set_drops_a_worse_model():
    loss, z = np.random.default_rng(1).normal(size=50_000), stats.norm.isf(0.025)
    es = stats.norm.pdf(z) / 0.025
    rows = pd.DataFrame(
        fxtail.backtest(loss, np.full(50_000, k * z), 0.975, np.full(50_000, k * es))
        for k in (0.9, 1, 1.1)
    )
    assert (rows.pinball_loss.idxmin(), rows.fz_loss.idxmin()) == (1, 1)
    assert (rows.fz_loss[1], rows.mse[1]) == pytest.approx((np.log(es), z**2 + 1), rel=0.02)
    noise = np.random.default_rng(2).normal(size=(1000, 2))
    found = confidence_set(
        pd.DataFrame({"good": noise[:, 0], "twin": noise[:, 0], "bad": noise[:, 1] + 0.5})
    )
    assert found["good"] == found["twin"] == 1 > 0.01 > found["bad"]


def test_losses_and_shortfall_statistics_match_their_definitions():
    loss, days = garch_returns(900, 3), np.arange(900)
    var = 0.7 + 0.2 * np.sin(days)
    es = np.where(days % 7, 1.4 * var, np.inf)  # some days have none
    found, has_es, gap = fxtail.backtest(loss, var, 0.95, es), np.isfinite(es), np.abs(loss - var)
    ratios = (loss / es)[(loss > var) & has_es]
    joint = (np.maximum(loss - var, 0) / 0.05 + var) / es + np.log(es) - 1
    expected = {
        "pinball_loss": np.maximum(0.95 * (loss - var), 0.05 * (var - loss)).mean(),
        "fz_loss": joint[has_es].mean(),
        "mad": gap.mean(),
        "mlae": np.log(gap).mean(),
        "loss_over_es": ratios.mean(),
        "mcneil_frey_stat": stats.ttest_1samp(ratios, 1).statistic,
        "acerbi_szekely_stat": 1 - ratios.sum() / (0.05 * has_es.sum()),
    }
    assert {name: found[name] for name in expected} == pytest.approx(expected, rel=1e-10)
