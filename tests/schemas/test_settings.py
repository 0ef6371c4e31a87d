from pathlib import Path

import pytest

from fxtail.errors import InputError
from schemas.loading import load_settings


def test_flags_beat_variables_which_beat_the_file(monkeypatch):
    Path("fxtail.toml").write_text(
        'window = 300\nbase = "eur"\nthreads = 3\nlive.retries = 1', encoding="utf-8"
    )
    monkeypatch.setenv("FXTAIL_WINDOW", "400")
    monkeypatch.setenv("FXTAIL_BASE", "GBP")
    monkeypatch.setenv("FXTAIL_CURRENCIES", "try, zar")
    monkeypatch.setenv("FXTAIL_LIVE__OVERLAP_DAYS", "50")
    settings = load_settings(base="chf", currencies=[])
    assert (settings.base, settings.window, settings.threads) == ("CHF", 400, 3)
    assert settings.currencies == ["TRY", "ZAR"]
    assert (settings.live.retries, settings.live.overlap_days) == (1, 50)


def test_paths_in_the_file_are_relative_to_it(tmp_path):
    config = tmp_path / "desk" / "risk.toml"
    config.parent.mkdir()
    config.write_text('sources = ["ecb", "rates.csv"]', encoding="utf-8-sig")
    settings = load_settings(config)
    assert settings.sources == ["ecb", str(config.parent / "rates.csv")]
    assert settings.warehouse == config.parent / "fxtail.duckdb"


def test_a_currency_overrides_only_the_thresholds_that_it_names():
    Path("fxtail.toml").write_text(
        "[alarms]\ntrivial_move_pct = 0.7\n[currency.try.alarms]\nhigh_var_pct = 9",
        encoding="utf-8",
    )
    lira = load_settings().thresholds_for("TRY")
    assert (lira.trivial_move_pct, lira.high_var_pct) == (0.7, 9)
    assert load_settings().thresholds_for("ZAR").high_var_pct != 9


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("windw = 300", "Did you mean window?"),
        ("[currency.TRY.alarms]\nhigh_var = 3", "Did you mean high_var_pct?"),
        ("[[exclude]]\npair = 'USDTRY'\ndates = 2020-01-01", "exclude.1.dates. Did you mean date?"),
        ("[alarms]\nwindow = 300", "Move window above"),
        (
            "confidences = [99]",
            "confidences.1 is wrong: input should be less than or equal to 0.999",
        ),
        ("extra_pairs = ['EUR']", "is not a pair"),
        ("window = ", "not valid TOML"),
    ],
)
def test_a_wrong_setting_is_refused_with_the_remedy(text, words):
    Path("fxtail.toml").write_text(text, encoding="utf-8")
    with pytest.raises(InputError) as refusal:
        load_settings()
    assert words in str(refusal.value)


def test_an_unknown_variable_is_refused(monkeypatch):
    monkeypatch.setenv("FXTAIL_WAREHOSE", "x")
    with pytest.raises(InputError, match="Did you mean FXTAIL_WAREHOUSE"):
        load_settings()
