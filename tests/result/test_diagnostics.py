"""`diagnostics` against brute force: leave each reading out, with the whole covariance matrix."""

import tracemalloc

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import minimize

import asymlearn as al

pytestmark = pytest.mark.filterwarnings("ignore::asymlearn.FitWarning")
JUDGED = ["studentized", "leverage", "influence"]


def brute_force(design, y, v, sigma=None):
    """Return the studentized residuals and Cook's distances of generalised least squares."""

    def solve(rows):
        inverse = np.linalg.inv(v[np.ix_(rows, rows)])
        information = design[rows].T @ inverse @ design[rows]
        beta = np.linalg.solve(information, design[rows].T @ inverse @ y[rows])
        e = y[rows] - design[rows] @ beta
        scale = sigma**2 if sigma else e @ inverse @ e / (len(rows) - len(beta))
        return beta, information, scale, inverse, e

    every, found = np.arange(len(y)), []
    whole, information, scale, *_ = solve(every)
    for i in every:
        rows = every[every != i]
        beta, less, own, inverse, e = solve(rows)
        borrowed = v[i, rows] @ inverse
        lever = design[i] - borrowed @ design[rows]
        variance = v[i, i] - borrowed @ v[rows, i] + lever @ np.linalg.solve(less, lever)
        t = (y[i] - design[i] @ beta - borrowed @ e) / np.sqrt(own * variance)
        found.append([t, (whole - beta) @ information @ (whole - beta) / (len(beta) * scale)])
    return np.array(found)


def agrees(fit, design, y, v, sigma=None, tolerance=1e-6):
    found = fit.diagnostics()[["studentized", "influence"]]
    np.testing.assert_allclose(found, brute_force(design, y, v, sigma), tolerance, tolerance)


@pytest.fixture
def data():
    rng = np.random.default_rng(3)
    g, x = np.repeat(np.arange(6), 7), np.tile([0.0, 1, 2, 4, 5, 7, 9], 6)
    y = 5 + rng.normal(0, 1, 6)[g] + 2 * x + rng.normal(0, 0.5, 42)
    table = pd.DataFrame({"g": g, "x": x, "y": y, "w": rng.uniform(0.3, 3, 42), "lab": g % 2})
    return table.sample(frac=1, random_state=0).reset_index(drop=True)


def parts(data):
    x = data["x"].to_numpy()
    same = np.equal.outer(*[data["g"].to_numpy()] * 2)
    return np.column_stack([x**0, x]), data["y"].to_numpy(), x, same


@pytest.mark.parametrize("sigma", [None, 0.7])
def test_weights_covariance_and_known_sigma(data, sigma):
    design, y, x, same = parts(data)
    fit = al.fit_model("y ~ a + b*x", data, weights="w", sigma=sigma)
    agrees(fit, design, y, np.diag(1 / data["w"]), sigma)
    v = same * 0.6 ** np.abs(x - x[:, None]) + np.diag(data["w"])
    agrees(al.fit_model("y ~ a + b*x", data, covariance=v, sigma=sigma), design, y, v, sigma)


@pytest.mark.parametrize("shared", [False, True])
@pytest.mark.parametrize("as_function", [False, True])
def test_groups(data, shared, as_function):
    _, y, x, _ = parts(data)
    own = np.eye(6)[data["g"]]
    design = np.column_stack([own, x if shared else own * x[:, None]])
    options = {"by": "g", "weights": "w", "shared": ["b"] if shared else []}
    if as_function:
        fit = al.fit_model(
            lambda x, a, b: a + b * x, data, x="x", y="y", start={"a": 1, "b": 1}, **options
        )
    else:
        fit = al.fit_model("y ~ a + b*x", data, **options)
    agrees(fit, design, y, np.diag(1 / data["w"]))


def test_a_parameter_at_its_bound_counts_as_fixed(data):
    for by in (None, "g"):
        bound = al.fit_model("y ~ a + b*x", data, by=by, bounds={"b": (0, 1)}).diagnostics()
        assert np.allclose(bound["leverage"], 1 / 7 if by else 1 / 42)


@pytest.mark.parametrize("kind", ["random", "car1", "variance_by", "proportional"])
def test_error_models_at_their_restricted_maximum(data, kind):
    design, y, x, same = parts(data)
    options = {
        "random": {"subject": "g", "random": ["a"]},
        "car1": {"subject": "g", "correlation": "car1"},
        "variance_by": {"variance_by": "lab"},
        "proportional": {"variance": "proportional"},
    }[kind]
    fit = al.fit_model("y ~ a + b*x", data, **options)
    shape = {
        "random": lambda t: np.eye(42) + np.exp(t) * same,
        "car1": lambda t: same * np.exp(-np.exp(t) * np.abs(x - x[:, None])),
        "variance_by": lambda t: np.diag(np.exp(t * data["lab"])),
        "proportional": lambda t: np.diag(fit.fitted**2),
    }[kind]

    def projection(v):
        inverse = np.linalg.inv(v)
        information = design.T @ inverse @ design
        return inverse - inverse @ design @ np.linalg.solve(
            information, design.T @ inverse
        ), information

    def restricted(t):
        p, information = projection(v := shape(t[0]))
        return np.linalg.slogdet(v)[1] + np.linalg.slogdet(information)[1] + 40 * np.log(y @ p @ y)

    v = shape(minimize(restricted, [0.0], method="Nelder-Mead", tol=1e-9).x[0])
    agrees(fit, design, y, v, tolerance=2e-3)
    if kind == "random":
        assert np.allclose(fit.diagnostics()["leverage"], 1 - np.diag(projection(v)[0]), atol=1e-3)


@pytest.mark.parametrize("loss", ["huber", "bisquare"])
def test_robust_fits_against_weighted_refits(data, loss):
    data.loc[[4, 9], "y"] += 15
    design, y, *_ = parts(data)
    fit = al.fit_model("y ~ a + b*x", data, loss=loss)
    table = fit.diagnostics()
    assert table.index[table["outlier"]].tolist() == [4, 9]
    for i in (0, 4, 20):
        w = table["weight"].to_numpy() * (np.arange(42) != i)
        inverse = np.linalg.inv(design.T * w @ design)
        miss = y[i] - design[i] @ inverse @ (design.T * w @ y)
        expected = miss / fit.sigma / np.sqrt(1 + design[i] @ inverse @ design[i])
        assert table["studentized"][i] == pytest.approx(expected, rel=1e-4)


X = np.arange(10.0)
NOISE = np.random.default_rng(0).normal(0, 0.1, 10)


@pytest.mark.parametrize("rho", [0.6, 1.2])
@pytest.mark.parametrize("held", [None, "alpha", "beta", "rho"])
def test_the_curve_on_its_tangent_plane(rho, held):
    truth = {"alpha": 10, "beta": 8, "rho": rho}
    fit = al.fit(X, 10 - 8 * rho**X + NOISE, fixed={held: truth[held]} if held else None)
    r = fit.params["rho"]
    design = np.column_stack([X**0, r**X, X * r**X])[:, [name != held for name in truth]]
    agrees(fit, design, fit.residuals, np.eye(10))


@pytest.mark.parametrize("method", ["patterson", "stevens"])
def test_other_methods_are_judged_by_least_squares(method):
    y = 10 - 8 * 0.6 ** X[:6] + NOISE[:6]
    fit = al.fit(X[:6], y, method=method)
    assert np.allclose(fit.diagnostics()[JUDGED], al.fit(X[:6], y).diagnostics()[JUDGED])
    assert np.array_equal(fit.diagnostics()["residual"], fit.residuals)


def test_exponentials():
    x = np.linspace(0, 12, 30)
    y = 5 * 0.2**x + 3 * 0.85**x + np.random.default_rng(0).normal(0, 0.01, 30)
    fit = al.fit_exponentials(x, y, 2)
    rhos = [fit.params["rho1"], fit.params["rho2"]]
    columns = [x**0] * (fit.df_resid == 25) + [x**k * r**x for r in rhos for k in (0, 1)]
    agrees(fit, np.column_stack(columns), fit.residuals, np.eye(30), tolerance=1e-4)


def test_limits_of_the_curve():
    x, pairs = np.repeat(np.arange(5.0), 2), np.tile([0.1, -0.1], 5)
    cases = {"step": (5 * (x > 0) + 0.01 * (x == 1), 2), "linear": (x, 3), "flat": (0 * x, 1)}
    for status, (means, rank) in cases.items():
        fit = al.fit(x, means + pairs)
        table = fit.diagnostics()
        assert fit.status == status
        assert table["leverage"].sum() == pytest.approx(rank)
        assert np.isfinite(table[JUDGED]).all(axis=None)
        assert not table["outlier"].any()


@pytest.mark.parametrize("n", [3, 10])
def test_an_exact_fit_accuses_no_reading(n):
    table = al.fit(X[:n], 10 - 8 * 0.6 ** X[:n]).diagnostics()
    assert table["studentized"].isna().all()
    assert not table["outlier"].any()


def test_the_index_finds_the_reading(data):
    data = data.set_axis(data.index[::-1] + 100)
    data.iloc[2, data.columns.get_loc("y")] = np.nan
    data.iloc[5, data.columns.get_loc("w")] = 0
    table = al.fit_model("y ~ a + b*x", data, weights="w").diagnostics()
    assert len(table) == 40
    assert np.allclose(table["fitted"] + table["residual"], data["y"].iloc[table.index])


def test_a_group_with_too_few_points_is_not_judged(data):
    data.loc[42] = {"g": 9, "x": 1.0, "y": 50.0, "w": 1.0, "lab": 0}
    table = al.fit_model("y ~ a + b*x", data, by="g").diagnostics()
    assert table["studentized"].isna().tolist() == [False] * 42 + [True]
    assert table["leverage"][42] == pytest.approx(1)


def test_thousands_of_groups_take_little_memory():
    x, g = np.tile(np.arange(6.0), 2000), np.repeat(np.arange(2000), 6)
    y = g + x + np.random.default_rng(0).normal(size=len(x))
    fit = al.fit_model("y ~ a + b*x", {"x": x, "y": y, "g": g}, by="g")
    tracemalloc.start()
    table = fit.diagnostics()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 1000 * len(x)
    assert np.allclose(table["leverage"], 1 / 6 + (x - 2.5) ** 2 / 17.5)


def test_a_fit_at_infinity_is_judged_as_its_limit():
    x, options = X + 1, {"bounds": {"K": (0, np.inf)}}
    fit = al.fit_model("y ~ V*x/(K + x)", {"x": x, "y": x * x + NOISE}, **options)
    assert fit.status == "no_optimum"
    assert np.allclose(fit.diagnostics()["leverage"], x**2 / (x @ x), atol=1e-4)
    assert np.array_equal(np.sign(fit.diagnostics()["studentized"]), np.sign(fit.residuals))
    y = np.append(x * x, 9 * x / (2 + x)) + np.tile(NOISE, 2)
    both = {"x": np.tile(x, 2), "y": y, "g": np.repeat([0, 1], 10)}
    table = al.fit_model("y ~ V*x/(K + x)", both, by="g", **options).diagnostics()
    assert np.allclose(table["leverage"][:10], x**2 / (x @ x), atol=1e-4)
