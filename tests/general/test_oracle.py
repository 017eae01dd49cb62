"""On our own curve, the engine for any model must agree with the exact one."""

import numpy as np
import pytest

import asymlearn as al

pytestmark = pytest.mark.usefixtures("any_status")

MODELS = {
    "rho": "y ~ alpha - beta*rho^x",
    "rate": "y ~ alpha - beta*exp(-rate*x)",
    "function": lambda x, alpha, beta, rho: alpha - beta * rho**x,
}


def experiment(seed):
    """Return x, y and any weights, with a random design, offset, units and noise."""
    rng = np.random.default_rng(seed)
    n = rng.integers(6, 25)
    designs = (
        np.linspace(0, 1, n),
        np.sort(rng.uniform(0, 1, n)),
        np.geomspace(0.01, 1, n),
        np.repeat(np.linspace(0, 1, max(n // 3, 4)), 3),
    )
    u = designs[seed % 4]
    weights = rng.uniform(0.3, 3, len(u)) if rng.random() < 0.4 else None
    noise = 10 ** rng.uniform(-3, -0.8) / np.sqrt(1 if weights is None else weights)
    y = rng.choice([0, 1, 30]) - np.exp(-rng.uniform(0.7, 7) * u) + rng.normal(0, noise, len(u))
    x = (u + rng.choice([0, 0, 0.2, 1, 8])) * 10 ** rng.uniform(0, 3)
    return x, y * rng.choice([-1, 1]) * 10 ** rng.uniform(-6, 6), weights


def assert_same_limits(found, exact, estimates):
    """Compare limits on the scale of their distance from the estimate, or from zero if nearer."""
    found, exact = (np.asarray(table, dtype=float)[:, -2:] for table in (found, exact))
    estimates, finite = np.asarray(estimates, dtype=float)[:, None], np.isfinite(exact)
    assert np.array_equal(found[~finite], exact[~finite])
    with np.errstate(invalid="ignore"):
        scale = np.fmin(np.abs(exact - estimates), np.abs(exact))
        assert (np.abs(found - exact)[finite] <= 1e-4 * scale[finite]).all(), (found, exact)


@pytest.mark.parametrize(
    ("form", "seed"),
    [("rho", s) for s in range(16)]
    + [("rate", s) for s in range(100, 116)]
    + [("function", s) for s in range(200, 206)],
)
def test_intervals_bands_and_inverses_agree(form, seed):
    x, y, weights = experiment(seed)
    exact = al.fit(x, y, weights=weights)
    while exact.status != "ok":  # the oracle's limits are for a curve that levels off
        x, y, weights = experiment(seed := seed + 1000)
        exact = al.fit(x, y, weights=weights)
    names = ["alpha", "beta", "rate" if form == "rate" else "rho"]
    start = exact.table()["estimate"][names]
    general = al.fit_model(MODELS[form], {"x": x, "y": y}, start=start, weights=weights)
    assert_same_limits(general.conf_int(), exact.conf_int(parameters=names), start)
    assert_same_limits(
        general.derived("alpha - beta"), exact.conf_int(parameters="R0"), exact.predict(0)
    )

    places = x.min() + np.ptp(x) * np.array([-0.2, 0, 0.37, 1, 3])
    for options in ({}, {"kind": "prediction", "weights": 2}):
        bands = [f.band(places, method="profile", **options) for f in (general, exact)]
        assert_same_limits(*bands, exact.predict(places))

    # An inverse that may be a step at the first x needs a rho beyond the range of the arithmetic.
    if exact.conf_int(parameters="rate")["upper"].item() < np.inf:
        beyond = start["alpha"] + np.sign(start["beta"]) * exact.stderr["alpha"] / 2
        heights = [*exact.predict(places[[0, 2, 3]]), beyond]
        for options in ({}, {"kind": "prediction", "weights": 1}):
            found, expected = (f.inverse(heights, **options) for f in (general, exact))
            assert np.allclose(found["x"], expected["x"], rtol=1e-5)
            assert_same_limits(found, expected, expected["x"])
