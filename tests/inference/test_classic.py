"""The worked examples of Coles (2001)."""

from support import by_year, near, rain

import snowlib as sl


def test_port_pirie():
    fit = sl.fit_gev(by_year("portpirie"))
    assert fit.params.tolist() == near([3.87475, 0.19804, -0.05011], 2e-5)
    assert fit.loglik == near(4.33906, 1e-5)
    assert fit.summary()["naive_se"].tolist() == near([0.028, 0.020, 0.098], 5e-4)


def test_fremantle_with_a_trend():
    fit = sl.fit_gev(by_year("fremantle")["SeaLevel"], trend=True)
    assert fit.params.tolist() == near([1.38019, 0.02032, 0.12433, -0.12531], 2e-5)
    assert fit.loglik == near(49.9128, 1e-4)


def test_venice_maxima():
    fit = sl.fit_gev(by_year("venice")["r1"])
    assert fit.params.tolist() == near([111.098, 17.176, -0.0767], 1e-3)
    assert fit.loglik == near(-222.7145, 1e-4)


def test_rain_over_30_mm():
    fit = sl.fit_gp(rain(), threshold=30)
    assert fit.size == 152
    assert fit.params[["scale", "shape"]].tolist() == near([7.4402, 0.1845], 2e-4)
    assert fit.loglik == near(-485.094, 1e-3)
    assert fit.return_level(100) == near(106.3, 0.2)
