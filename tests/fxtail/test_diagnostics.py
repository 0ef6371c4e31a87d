import numpy as np
import pytest
from arch.unitroot import ADF
from scipy import stats
from statsmodels.stats.diagnostic import acorr_ljungbox, het_arch
from statsmodels.tsa.ar_model import ar_select_order
from statsmodels.tsa.stattools import adfuller

import fxtail
from tests.support.series import ecb_rates, moves_of


def test_figures_match_scipy_and_statsmodels():
    moves = moves_of(ecb_rates("USDTRY"))[:"2019"].to_numpy()[-1000:]
    found = fxtail.diagnose(moves)
    own, lags = found["value"]["moves"], int(found["value"]["lags", "aic"])
    assert own["jarque_bera"] == pytest.approx(stats.jarque_bera(moves).statistic)
    assert own["ljung_box"] == pytest.approx(acorr_ljungbox(moves, [16]).lb_stat.iloc[0])
    assert own["ljung_box_squares"] == pytest.approx(acorr_ljungbox(moves**2, [16]).lb_stat.iloc[0])
    assert own["arch_lm"] == pytest.approx(
        het_arch(moves - moves.mean(), nlags=5, result_object=False)[0]
    )
    assert lags == max(ar_select_order(moves, 5, ic="aic").ar_lags)
    for section, series in (("moves", moves), ("level", moves.cumsum())):
        statistic = adfuller(series, lags, autolag=None, result_object=False)[0]
        assert found["value"][section, "adf"] == pytest.approx(statistic)
        assert found["p_value"][section, "adf"] == pytest.approx(ADF(series, lags).pvalue)
    assert found["p_value"]["moves", "arch_lm"] < 0.01 < found["p_value"]["residuals", "arch_lm"]
    assert found["value"]["arch", "loglik_gap"] >= -1e-6
    assert found["value"]["arch", "beta"] == pytest.approx(
        found["value"]["parameters", "beta"], abs=0.05
    )


@pytest.mark.parametrize("moves", [np.zeros(300), np.eye(300)[100], np.resize([0.01, -0.01], 300)])
def test_degenerate_windows_give_reasons(moves):
    found = fxtail.diagnose(moves)
    assert (np.isfinite(found["value"]) | found["reason"].notna()).all()


def test_a_unit_root_test_that_fits_perfectly_has_no_statistic():
    found = fxtail.diagnose(np.resize([0.5, -0.5], 300))
    assert found["reason"]["moves", "adf"] == "the regression is singular"
