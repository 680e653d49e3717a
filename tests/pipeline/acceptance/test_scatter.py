import datetime

import numpy as np
import pytest
from scipy import stats

from pipeline.acceptance.scatter import scatter_of
from schemas.acceptance import ProductionRecord

DAYS = np.arange(12) * 30


def head_scatter(deviations):
    same = {"series": "S", "size": "50-200", "serial": "1", "diameter": None, "speed": None}
    start = datetime.date(2025, 1, 1)
    records = [
        ProductionRecord(
            date=start + datetime.timedelta(int(day)), deviations={"head": value}, **same
        )
        for day, value in zip(DAYS, deviations, strict=False)
    ]
    return scatter_of(records, "head")


def test_drift_agrees_with_scipys_regression():
    values = -0.03 * DAYS / 365.25 + np.random.default_rng(0).normal(0, 0.003, 12)
    scatter, line = head_scatter(values), stats.linregress(DAYS / 365.25, values)
    assert scatter.standard_deviation == pytest.approx(stats.tstd(values))
    assert scatter.drift.per_year == pytest.approx(line.slope)
    assert scatter.drift.per_year_band == pytest.approx(line.stderr * stats.t.ppf(0.995, 10))
    assert scatter.drift.is_real


def test_scatter_alone_is_seldom_called_drift():
    random = np.random.default_rng(1)
    assert sum(head_scatter(random.normal(0, 0.01, 12)).drift.is_real for _ in range(200)) <= 6


def test_one_faulty_pump_hides_no_drift_and_four_tests_show_none():
    values = -0.03 * DAYS / 365.25
    values[2] = -0.5
    assert head_scatter(values).drift.per_year == pytest.approx(-0.03)
    assert head_scatter(values[3:7]).drift is None
