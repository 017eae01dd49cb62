"""Make every call with a size that is far too large, under a cap on memory and processor time.

Prints what came of each, as JSON. `test_limits.py` runs this in a process of its own.
"""

import inspect
import json
import re
import resource

import numpy as np

import asymlearn as al

X = np.arange(10.0)
Y = 10 - 8 * 0.7**X + np.random.default_rng(0).normal(0, 0.05, 10)
PACKAGES = "averages design exponentials iterative plots ratio rotation study symbolic"
# A good value for each argument that has no default.
USUAL = {"x": X, "y": Y, "n": 5, "rho": 0.5, "beta": 10.0, "start": 0.5, "rho0": 0.5, "k": 1}
USUAL |= {"low": 0, "high": 9, "stderr": 1, "degree": 1, "rotations": "C-O", "years": 4}
USUAL |= {"estimator": al.symbolic.readings(3)[0], "whole_plot_sd": 1, "sub_plot_sd": 1}
USUAL |= {"model": al.fit(X, Y)}
NOT_SIZES = {"rng", "sizes"}
TESTED_BY_HAND = {"growth", "trends", "design_charts"}


def is_whole(annotation):
    """numpy 2.0 spells ArrayLike out, with int among its members."""
    return re.search(r"\bint\b", annotation) and "_SupportsArray" not in annotation


def counts():
    """Yield a call for each whole-number argument of each public function."""
    for package in (getattr(al, name) for name in PACKAGES.split()):
        for function in filter(inspect.isfunction, (getattr(package, n) for n in package.__all__)):
            arguments = inspect.signature(function).parameters.values()
            needed = [a.name for a in arguments if a.default is a.empty and a.kind != a.VAR_KEYWORD]
            for a in () if function.__name__ in TESTED_BY_HAND else arguments:
                if a.name not in NOT_SIZES and (a.name == "n" or is_whole(str(a.annotation))):
                    for size in (10**19, 10**400):
                        given = {name: USUAL[name] for name in needed} | {a.name: size}
                        label = f"{function.__module__}.{function.__name__} {a.name} {size > 1e99}"
                        yield label, lambda function=function, given=given: function(**given)


def others():
    """Yield the calls whose sizes are on methods, in lists, or products of several arguments."""
    f, g = al.fit(X, Y), al.fit_model("y ~ asymptotic(x)", {"x": X, "y": Y})
    rows = np.arange(300_000)
    long = al.fit(rows / 1e5, 1 - 0.5 ** (rows / 1e5) + 0.01 * np.sin(rows))
    many, plan = np.linspace(0.1, 0.9, 10**5), al.rotation.layout("C-O", years=500)
    field = al.rotation.simulate(al.rotation.layout("C", years=8, blocks=2), mean=1, doses=[0, 1])
    land = {"y": "yield", "year": "year", "plot": "plot", "block": "block"}
    yield from enumerate(
        [
            lambda: f.conf_int(method="bootstrap", replicates=10**6 + 1),
            lambda: g.conf_int(method="bootstrap", replicates=10**10),
            lambda: long.conf_int(method="bootstrap", replicates=10**6),
            lambda: long.corrected(r=1000, max_subsets=10**10),
            lambda: f.band(rows, method="profile"),
            lambda: g.inverse(rows),
            lambda: f.predict(range(10**12)),
            lambda: f.conf_region().p_value({"alpha": many, "beta": many[:, None], "rho": 0.5}),
            lambda: al.fit(range(10**30), Y),
            lambda: al.fit_many(range(10**12), [Y]),
            lambda: al.fit_many(X, np.broadcast_to(Y, (10**10, 10))),
            lambda: f.predict(np.broadcast_to(1.0, 10**11)),
            lambda: al.fit_exponentials(X, Y, 10**9),
            lambda: al.fit_exponentials(X, Y, 1, method="difference", steps=10**9),
            lambda: al.fit_model("y ~ asymptotic(x)", {"x": X, "y": Y}, max_evaluations=10**30),
            lambda: al.fit_model("y ~ asymptotic(x)", {"x": rows, "y": rows}, by=rows),
            lambda: al.fit_model("y ~ asymptotic(x)", {"x": rows, "y": rows}, by=rows % 2000),
            lambda: al.study.run(10, 50, 0.5, replicates=10**7 + 1),
            lambda: al.study.run(10**6, 50, 0.5, replicates=10**7),
            lambda: al.study.run(range(3, 10**10), 50, 0.5),
            lambda: al.study.run(range(3, 1000), many, many),
            lambda: al.study.run(10, 50, 0.5, quantiles=np.tile(many, 2)),
            lambda: al.study.simulate(10**4, 50, 0.5, replicates=10**6),
            lambda: al.study.coverage(10, 50, many, replicates=10**6),
            lambda: al.study.coverage(10, 50, 0.5, replicates=10**6, resamples=10**6),
            lambda: al.ratio.d_matrix(10**5),
            lambda: al.ratio.efficiency(10**6, many),
            lambda: al.design.asymptote_variance(np.arange(3, 10**5)[:, None], many),
            lambda: al.design.years_against_replicates(
                1, 0.5, whole_plot_sd=1, sub_plot_sd=1, replicates=range(1, 10**10)
            ),
            lambda: al.averages.efficiency(10**7, 12),
            lambda: al.intervals.marginal_grid(upper=1e12),
            lambda: al.symbolic.identities(sizes=range(3, 10**10)),
            lambda: al.symbolic.group_variances([(i, 1) for i in range(100)]),
            lambda: al.rotation.layout("C-O", years=10**5, blocks=10**5),
            lambda: al.rotation.layout("-".join("C" * 10**5), years=1),
            lambda: al.rotation.simulate(plan, mean=1, doses=many),
            lambda: al.rotation.trends(field.query("dose == 0"), test="test", degree=10**9, **land),
            lambda: al.rotation.growth(
                field, cycle="cycle", dose="dose", year_by_dose=10**9, **land
            ),
            lambda: al.published.johnston_grandage.locate(1, studies=10**9),
            lambda: al.published.mong_wang.locate(4, studies=10**9),
            *(
                lambda name=name: getattr(al.widgets, name)(n=10**10)
                for name in ("curve", "d_matrix", "design", "sampling")
            ),
        ]
    )


def outcome(call):
    try:
        call()
    except al.InputError:
        return "refused"
    except Exception as error:
        return repr(error)[:200]
    return "answered"


if __name__ == "__main__":
    resource.setrlimit(resource.RLIMIT_AS, (3 * 10**9,) * 2)
    resource.setrlimit(resource.RLIMIT_CPU, (120, 120))
    print(json.dumps({label: outcome(call) for label, call in [*counts(), *others()]}))
