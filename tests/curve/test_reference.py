"""Real curves, against R 4.2.2 and a brute-force scan."""

import numpy as np
import pandas as pd
import pytest
from brute_force import constraint, least_rss, profile_t
from support import REFERENCE, needs_reference, r_results, real_curves

import asymlearn as al

pytestmark = [needs_reference, pytest.mark.usefixtures("any_status")]
each_curve = pytest.mark.parametrize("name", real_curves())
solved_by_r = pytest.mark.parametrize(
    "name", [name for name in real_curves() if r_results()["asymptotic"][name]["SSasymp"]["ok"]]
)

REPORTS = {
    "four-points": (0.706848, 1.97071, "ok"),
    "replicated-decay": (0.0991554, 0.00499682, "ok"),
    "flat-line-rise": (0.0343513, 1.08474e-05, "ok"),
    "underflow-decay": (0.000971142, 67.3328, "ok"),
    "nanoseconds": (1.42851e06, 577304, "ok"),
    "calendar-years": (-0.0350463, 5.61445, "no_asymptote"),
    "no-plateau": (-2.34135e-05, 1.22398e08, "no_asymptote"),
    "steep-zeros": (-23.663, 0.000144553, "no_asymptote"),
}


def test_every_reference_curve_is_covered():
    assert len(real_curves()) == 104
    assert {path.stem for path in (REFERENCE / "reports").glob("*.csv")} == set(REPORTS)


@each_curve
def test_reaches_the_optimum(name):
    x, y = real_curves()[name]
    f = al.fit(x, y)
    assert f.rss == pytest.approx(least_rss(x, y), rel=1e-9)
    assert f.rss <= r_results()["asymptotic"][name]["scan"]["rss"] * (1 + 1e-10)
    assert np.sum((y - f.predict(x)) ** 2) == pytest.approx(f.rss, rel=1e-9)


@pytest.mark.parametrize("name", REPORTS)
def test_public_reports_of_failed_fits(name):
    rate, rss, status = REPORTS[name]
    f = al.fit("x", "y", data=al.read_table(REFERENCE / "reports" / f"{name}.csv"))
    assert (f.rate, f.rss) == pytest.approx((rate, rss), rel=5e-6)  # six digits are given
    assert f.status == status
    assert not f.table().isna().any(axis=None)


@solved_by_r
def test_estimates_and_standard_errors_agree_with_r(name):
    f, r = al.fit(*real_curves()[name]), r_results()["asymptotic"][name]
    assert (f.status, f.df_resid) == ("ok", r["SSasymp"]["df"])
    assert f.sigma == pytest.approx(r["SSasymp"]["sigma"], rel=1e-9)
    own = pd.DataFrame({"estimate": f.params, "stderr": f.stderr})
    for ours, theirs in ((f.reparameterize("SSasymp"), r["SSasymp"]), (own, r["alpha_beta_rho"])):
        # nls stops at a relative offset of 1e-5, which leaves it that many standard errors out.
        distance = (ours["estimate"] - pd.Series(theirs["estimates"])) / ours["stderr"]
        assert (distance.abs() < 1e-4).all()
        assert ours["stderr"].to_dict() == pytest.approx(theirs["se"], rel=1e-4)


@solved_by_r
def test_intervals_agree_with_r_or_r_misses_its_own_definition(name):
    x, y = real_curves()[name]
    f, r = al.fit(x, y), r_results()["asymptotic"][name]
    theirs = r["SSasymp"]["profile95"] | r["refit_alpha_beta_rho"].get("profile95", {})
    theirs.pop("error", None)
    estimates = r["SSasymp"]["estimates"] | r["alpha_beta_rho"]["estimates"]
    ours = f.conf_int(parameters=theirs)
    for parameter, limits in theirs.items():
        for our, their in zip(ours.loc[parameter], limits, strict=True):
            if their is None or abs(our - their) < 0.01 * abs(their - estimates[parameter]):
                continue
            # confint interpolates a spline, so a limit that differs must be off the threshold.
            assert profile_t(x, y, **constraint(parameter, our)) == pytest.approx(1, abs=1e-6)
            if parameter != "rho" or their > 0:
                assert abs(profile_t(x, y, **constraint(parameter, their)) - 1) > 1e-3


@each_curve
def test_every_profile_limit_is_on_the_threshold_or_does_not_exist(name):
    x, y = real_curves()[name]
    x = x - x.min()
    f = al.fit(x, y)
    limits = f.conf_int(parameters=["alpha", "beta", "rate", "R0"])
    for parameter, (lower, upper) in limits.iterrows():
        assert lower <= upper
        for limit in (lower, upper):
            if np.isfinite(limit):
                assert profile_t(x, y, **constraint(parameter, limit)) == pytest.approx(1, abs=1e-5)
            elif parameter != "R0":
                far = np.sign(limit) * (50 if parameter == "rate" else 1e5 * np.ptp(y))
                assert profile_t(x, y, **constraint(parameter, far)) < 1 + 1e-5


@pytest.mark.parametrize(("name", "dataset"), [("BoxBOD", "boxbod"), ("Rat42", "pasture")])
def test_shipped_data_are_nists(name, dataset):
    published = np.loadtxt(REFERENCE / "nist" / f"{name}.dat", skiprows=60)
    assert np.array_equal(al.datasets.load(dataset), published[:, ::-1])


@pytest.mark.parametrize("name", ["BoxBOD", "Misra1a"])
def test_nist_certified_values_for_a_curve_through_zero(name):
    lines = (REFERENCE / "nist" / f"{name}.dat").read_text().splitlines()
    certified = [float(line.split()[-2]) for line in lines[40:42]]
    y, x = np.loadtxt(lines[60:]).T
    f = al.fit([0, *x], [0, *y], weights=[1e14] + [1] * len(x))
    assert [f.params["alpha"], f.rate] == pytest.approx(certified, rel=1e-9)
