"""The defaults' accuracy, on synthetic and real data."""

import numpy as np
import pandas as pd
import pytest

import hamls

pytestmark = pytest.mark.filterwarnings("ignore::hamls.FitWarning")


@pytest.mark.parametrize(("domain", "bandwidth"), [("s2", 16), ("s2", 32), ("t2", 32), ("so3", 8)])
def test_defaults_come_close_to_the_projection(domain, bandwidth):
    points, values, truth = hamls.sample(10_000, domain=domain, seed=11)
    power = truth.spectrum()
    projection = np.sqrt(power[bandwidth + 1 :].sum() / power.sum())
    error = hamls.fit(points, values, domain=domain, bandwidth=bandwidth).compare(truth)
    assert projection <= error <= 1.02 * projection


@pytest.mark.parametrize("bandwidth", [4, 64, 128])
def test_defaults_beat_the_papers_settings(bandwidth):
    points, values, truth = hamls.sample(10_000, seed=12)
    paper = hamls.fit(points, values, bandwidth=bandwidth, preset="paper").compare(truth)
    assert hamls.fit(points, values, bandwidth=bandwidth).compare(truth) < paper


def test_months_fitted_together_equal_each_alone(data):
    table = pd.read_csv(data / "ghcn_1910/tavg_1910.csv")
    months, settings = list(table.columns[2:]), {"bandwidth": 32, "oversample": 1}
    together = hamls.fit(table[["lon", "lat"]], table[months], **settings).coefficients
    assert table[months].isna().sum().nunique() > 6
    for month, expected in zip(months, together, strict=True):
        rows = table.dropna(subset=month)
        alone = hamls.fit(rows[["lon", "lat"]], rows[month], **settings).coefficients
        np.testing.assert_allclose(alone, expected, rtol=0, atol=1e-10)


def test_a_cubic_odf_predicts_its_held_out_rows(data):
    rows = np.loadtxt(data / "so3_mtex/odf.txt", comments="%")
    out = np.random.default_rng(1).random(len(rows)) < 0.2
    model = hamls.fit(rows[~out, :3], rows[~out, 3], domain="so3", symmetry="m-3m")
    error = np.sqrt(np.mean((model(rows[out, :3]) - rows[out, 3]) ** 2))
    assert error < 0.05 * rows[:, 3].std()


def test_the_trend_stays_tame_around_regional_data(data):
    rows = np.loadtxt(data / "gmt_ship/ship_15.txt")[::10]
    lon, lat = np.meshgrid(np.arange(0, 360, 4), np.arange(-88, 90, 4))
    values = hamls.Plan(rows[:, :2]).mls(rows[:, 2], np.column_stack([lon.ravel(), lat.ravel()]))
    low, high = rows[:, 2].min(), rows[:, 2].max()
    assert low - 0.25 * (high - low) < values.min() < values.max() < high + 0.25 * (high - low)
