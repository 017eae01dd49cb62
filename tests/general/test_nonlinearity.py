"""Bias, curvature and the corrected estimators: against R, the paper's formulas, and simulation."""

import math
from concurrent.futures import ProcessPoolExecutor
from itertools import combinations

import numpy as np
import pandas as pd
import pytest
import sympy as sp
from scipy import stats
from scipy.optimize import curve_fit
from support import GROWTH, growth_data, growth_fit, needs_reference, r_results

import asymlearn as al
from asymlearn._general.nonlinearity import resampling
from asymlearn.published import mong_wang

ONION = al.datasets.load("onion")[::2]
X, Y = ONION.to_numpy().T
N, P = 8, 3


@pytest.fixture(scope="module")
def gompertz():
    """The fit, and its V, W and e from sympy alone."""
    f, (a, b, g, x) = al.fit_model("weight ~ gompertz(time)", ONION), sp.symbols("a b g x")
    mean = a * sp.exp(-sp.exp(b - g * x))
    first, second = (
        sp.lambdify([x, a, b, g], m)
        for m in (sp.Matrix([mean]).jacobian([a, b, g]), sp.hessian(mean, [a, b, g]))
    )
    return (
        f,
        np.array([first(t, *f.params)[0] for t in X]),
        np.array([second(t, *f.params) for t in X]),
        f.residuals,
    )


@needs_reference
@pytest.mark.parametrize("name", GROWTH)
def test_curvature_and_bias_agree_with_r(name):
    f, r = growth_fit(name), r_results()["growth"][name]
    ours, rms, other = f.curvature(), r["rms.curv"], r["computed_here"]
    assert [ours.rms_parameter_effects, ours.rms_intrinsic] == pytest.approx(
        [rms["parameter_effects"], rms["intrinsic"]], rel=1e-4
    )
    assert [ours.parameter_effects, ours.intrinsic] == pytest.approx(
        [other["max_parameter_effects"], other["max_intrinsic"]], rel=1e-4
    )
    assert 0.3 * ours.rms_intrinsic / ours.guide == pytest.approx(
        rms["intrinsic_x_sqrtF"], rel=1e-4
    )
    assert (100 * f.bias() / f.params).tolist() == pytest.approx(
        list(other["box_percent_bias"].values()), rel=1e-4
    )
    assert not ours.wald_is_adequate


def test_the_curvatures_are_those_of_lines_through_the_estimate(gompertz):
    f, v, w, _ = gompertz
    d = np.random.default_rng(1).normal(size=(200_000, 3)) @ np.linalg.cholesky(f.cov).T
    speed, turn = ((d @ v.T) ** 2).sum(axis=1), np.einsum("mj,njk,mk->mn", d, w, d, optimize=True)
    along = turn @ v @ np.linalg.pinv(v)
    effects, intrinsic = (
        f.sigma * 3**0.5 * np.linalg.norm(part, axis=1) / speed for part in (along, turn - along)
    )
    c = f.curvature()
    assert [c.parameter_effects, c.intrinsic] == pytest.approx(
        [effects.max(), intrinsic.max()], rel=1e-4
    )
    assert [c.rms_parameter_effects**2, c.rms_intrinsic**2] == pytest.approx(
        [np.mean(effects**2), np.mean(intrinsic**2)], rel=0.01
    )


def test_only_the_parameter_effects_depend_on_the_parameters(wtloss):
    start = {"a": 80, "b": 100, "h": 140}
    other = al.fit_model(
        "weight ~ a + b*2^(-days/h)", al.datasets.load("wtloss"), start=start
    ).curvature()
    assert other.intrinsic == pytest.approx(wtloss.curvature().intrinsic)
    assert other.parameter_effects != pytest.approx(wtloss.curvature().parameter_effects, rel=0.01)


def test_each_verdict():
    x, wiggle = np.arange(10.0), np.random.default_rng(1).normal(size=10)
    verdicts = [
        al.fit(x, 10 - 8 * rho**x + noise * wiggle).curvature().verdict
        for rho, noise in [(0.5, 0.02), (0.95, 0.05), (0.5, 3)]
    ]
    assert [verdict.split()[1] for verdict in verdicts] == [
        "curvatures",
        "parameter-effects",
        "intrinsic",
    ]


def test_bias_and_skewness_are_those_of_a_simulation():
    x = np.arange(8)
    f = al.fit(x, al.study.simulate(8, 20, 0.7, sigma=0.1, replicates=2, rng=1)[0])
    noise = f.sigma * np.random.default_rng(2).normal(size=(200_000, 8))
    found = al.fit_many(x, f.fitted + np.vstack([noise, -noise]))[["alpha", "beta", "rho"]]
    assert (found.mean() - f.params).tolist() == pytest.approx(f.bias().tolist(), rel=0.06)
    assert stats.skew(found) == pytest.approx(f.skewness().to_numpy(), rel=0.06, abs=0.005)


@pytest.mark.parametrize("r", range(P, N))
def test_wus_identities(gompertz, r):
    f, v, _, e = gompertz
    (block,) = resampling.subsets(N, r, 100, None)
    marks, logs, _, steps = resampling.linear_steps(f._expansion, block)
    sizes = np.array([np.linalg.det(v[s].T @ v[s]) for s in marks])
    assert sizes.sum() == pytest.approx(math.comb(N - P, r - P) * np.linalg.det(v.T @ v))  # (13)
    assert np.exp(logs).sum() == pytest.approx(math.comb(N - P, r - P))
    linear = [np.linalg.lstsq(v[s], Y[s])[0] for s in marks]
    assert np.average(linear, axis=0, weights=sizes) == pytest.approx(
        np.linalg.lstsq(v, Y)[0]
    )  # (14)
    assert np.abs(np.exp(logs) @ steps).max() < 1e-8 * np.linalg.norm(e)


@pytest.mark.usefixtures("any_status")
@pytest.mark.parametrize("r", range(P + 1, N))
def test_the_rse_is_equation_18(gompertz, r):
    f, v, w, e = gompertz
    sizes, terms = [], []
    for s in map(list, combinations(range(N), r)):
        step = np.linalg.pinv(v[s]) @ e[s]
        sizes.append(np.linalg.det(v[s].T @ v[s]))
        terms.append(np.linalg.pinv(v[s]) @ (w[s] @ step @ step))
    expected = (r - P + 1) / (2 * (N - r)) * np.average(terms, axis=0, weights=sizes)
    assert (f.corrected("rse", r=r) - f.params).to_numpy() == pytest.approx(expected, rel=1e-7)


@pytest.mark.parametrize("r", [6, 7])
def test_the_exact_rse_is_equation_15(gompertz, r):
    f, v, _, _ = gompertz
    subsets = list(map(list, combinations(range(N), r)))
    refits = [
        curve_fit(
            lambda x, a, b, g: a * np.exp(-np.exp(b - g * x)),
            X[s],
            Y[s],
            f.params,
            ftol=1e-15,
            xtol=1e-15,
        )[0]
        for s in subsets
    ]
    drift = f.params - np.average(
        refits, axis=0, weights=[np.linalg.det(v[s].T @ v[s]) for s in subsets]
    )
    assert (f.corrected("rse_exact", r=r) - f.params).tolist() == pytest.approx(
        ((r - P + 1) / (N - r) * drift).tolist(), rel=1e-3
    )


def test_the_jackknives_are_equations_6_to_11(gompertz):
    f, v, w, e = gompertz
    pseudo = {name: [] for name in ("LP", "LQ", "RLQ", "MLP", "MLQ")}
    for i in range(N):
        plain = np.linalg.solve(v.T @ v, v[i])
        modified = np.linalg.solve(
            v.T @ v - np.tensordot(np.delete(e, i), np.delete(w, i, 0), 1), v[i]
        )
        h, h_star = v[i] @ plain, v[i] @ modified
        for name, term in zip(
            pseudo,
            [plain / (1 - h), plain, plain * (1 - h), modified / (1 - h_star), modified],
            strict=True,
        ):
            pseudo[name].append(f.params + N * term * e[i])
    for name, values in pseudo.items():
        assert f.corrected(name).to_numpy() == pytest.approx(np.mean(values, axis=0), rel=1e-9)


@pytest.mark.parametrize("method", ["rse", "rse_exact"])
def test_a_sample_of_subsets_is_seeded_and_close_to_them_all(method):
    f = al.fit_model("weight ~ gompertz(time)", al.datasets.load("onion"))
    every = f.corrected(method, r=11) - f.params
    sampled = [
        f.corrected(method, r=11, max_subsets=1000, rng=seed) - f.params for seed in (1, 1, 2)
    ]
    assert sampled[0].tolist() == sampled[1].tolist() != sampled[2].tolist()
    assert ((sampled[0] - every).abs() < 0.25 * f.bias()).all()


def test_delete_one_copes_with_a_long_series_and_tends_to_boxs_correction():
    x = np.linspace(0, 5, 200_000)
    f = al.fit(x, 10 - 8 * 0.7**x + np.random.default_rng(1).normal(size=len(x)))
    assert (f.corrected("rse") - f.params).tolist() == pytest.approx((-f.bias()).tolist(), rel=0.03)


def test_weights_act_as_a_rescaling_and_fixed_parameters_stay_put():
    root = np.linspace(1, 2, N)
    weighted = al.fit(X, np.sqrt(Y), weights=root**2, fixed={"beta": 30})
    data = {"x": X, "s": root, "y": root * np.sqrt(Y)}
    scaled = al.fit_model("y ~ s*(alpha - 30*rho^x)", data, start={"alpha": 30, "rho": 0.8})
    for method in ("rse", "rse_exact", "box", "mlp"):
        assert weighted.corrected(method).tolist() == pytest.approx(
            np.insert(scaled.corrected(method), 1, 30)
        )


def test_a_row_that_alone_decides_a_parameter():
    f = al.fit([0, 1, 1, 4, 4], [1, 5.1, 4.8, 8, 8.3])
    assert np.isfinite(f.corrected("rse")).all()
    with pytest.raises(al.InputError, match="one row alone"):
        f.corrected("lp")


def test_a_correction_too_large_to_trust_is_flagged():
    with pytest.warns(al.FitWarning, match="do not trust"):
        al.fit(range(6), [1, 2.2, 2.8, 4.1, 5.1, 5.9]).corrected("box")


@pytest.mark.usefixtures("any_status")
@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda f: f.corrected("jackknife"), "rse_exact"),
        (lambda f: f.corrected("rse", r=2), "at least 3"),
        (lambda f: f.corrected("rse", r=52), "below the number"),
        (lambda f: f.corrected("lp", r=9), "subset size"),
        (lambda _: al.fit(range(5), [1, 5, 7, 8.2, 8.4], method="hartley").bias(), "least-squares"),
        (lambda _: al.fit(range(5), range(5)).curvature(), "'linear'"),
        (lambda _: al.fit(range(3), [1, 5, 7]).bias(), "more rows"),
        (lambda _: al.fit(np.arange(5) * 1e-9, [1, 5, 7, 8.2, 8.4]).bias(), "Rescale"),
    ],
)
def test_bad_input_is_named(wtloss, call, message):
    with pytest.raises(al.InputError, match=message):
        call(wtloss)


class TestStudy:
    @pytest.mark.usefixtures("any_status")
    def test_the_estimates_are_those_of_fitting_each_sample(self, gompertz):
        f, seen = gompertz[0], []
        estimators = {
            "ls": "least_squares",
            "rse": "rse",
            "mlp": "mlp",
            "spy": lambda y: seen.append(y) or y[:, :3],
        }
        study = al.study.run_model(f, replicates=20, estimators=estimators, rng=1)
        for row, y in enumerate(seen[0]):
            one = al.fit_model("gompertz", {"x": X, "y": y})
            expected = np.concatenate(
                [one.params, one.corrected("rse"), one.corrected("mlp"), y[:3]]
            )
            assert study.estimates.loc[row].to_numpy() == pytest.approx(expected, rel=1e-5)
        table = study.table.set_index(["estimator", "parameter"]).loc["ls"]
        arb = (study.estimates["ls"].mean() - f.params).abs() / (f.stderr / 20**0.5)
        assert table["arb"].tolist() == pytest.approx(arb.tolist())

    def test_the_rse_removes_most_of_the_bias_at_no_cost_in_variance(self):
        f = al.fit_model("weight ~ gompertz(time)", al.datasets.load("onion"))
        table = al.study.run_model(f, replicates=20_000, rng=1).table.set_index("estimator")
        assert (table.loc["least_squares", "arb"] > 7).all()
        assert (table.loc["rse", "arb"] < 3.3).all()
        assert (table.loc["rse", "efficiency"] > 1).all()

    def test_a_design_without_data_on_a_process_pool(self):
        covariance = 0.5 ** np.abs(np.subtract.outer(range(5), range(5)))
        settings = {
            "truth": {"a": 2},
            "sigma": 3,
            "covariance": covariance,
            "replicates": 9000,
            "rng": 1,
        }
        with ProcessPoolExecutor(2) as pool:
            pooled = al.study.run_model("y ~ a*x", {"x": range(5)}, **settings, executor=pool).table
        pd.testing.assert_frame_equal(
            pooled, al.study.run_model("y ~ a*x", {"x": range(5)}, **settings).table
        )
        exact = 9 / (np.arange(5) @ np.linalg.solve(covariance, np.arange(5)))
        assert abs(pooled["variance"][0] - exact) < 3.3 * pooled["variance_se"][0]

    def test_the_study_of_rho_reports_the_same_measure(self):
        (row,) = al.study.run(
            6, 10, 0.5, estimators="finney", replicates=400, rng=1
        ).table.itertuples()
        assert row.arb == pytest.approx(
            abs(row.bias) * 20 * 10 / al.ratio.asymptotic_variance(6, 0.5) ** 0.5
        )


class TestThePaper:
    def test_the_rse_of_the_onions_is_the_one_recomputed_separately(self):
        expected = {1: [721.548, 2.4812, 0.4466], 3: [722.25, 33.545, 3715.6, 4.5926]}
        for table, values in expected.items():
            cells = mong_wang.compare(table).query("row == 'RSE' and column != 'PE'")
            assert cells["computed"].tolist() == pytest.approx(values, rel=1.2e-4)

    @needs_reference
    def test_least_squares_and_its_bias_reproduce_but_for_two_cells(self):
        cells = pd.concat(
            mong_wang.compare(t, data=d) for t in (1, 3) for d in (None, growth_data("bean_root"))
        )
        assert cells[cells["row"].str.startswith("LSE") & ~cells["matches"]][
            "printed"
        ].tolist() == ["-2.468", "55.327"]
        rse = cells[cells["row"] == "RSE"]
        assert rse["computed"].tolist() == pytest.approx(
            rse["printed"].astype(float).tolist(), rel=0.005
        )

    @needs_reference
    @pytest.mark.parametrize(("table", "data"), [(4, "bean_root"), (6, "meyer_roth_1")])
    def test_the_simulations_agree_within_monte_carlo_error(self, table, data):
        cells = mong_wang.locate(table, data=growth_data(data), studies=100, rng=1)
        # The estimators share their samples, so chance misses come in runs of up to six.
        assert len(cells) == 96
        assert (~cells["matches"]).sum() <= 6
