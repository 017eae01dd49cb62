"""Eight subjects of six readings on one curve, under each error model."""

import warnings

import numpy as np
import pandas as pd

import asymlearn as al

TRUTH = pd.Series({"alpha": 10.0, "beta": 8.0, "rho": 0.6})
X = np.array([0.0, 1, 2, 4, 7, 10])
SERIAL, MIXED = {"subject": "id", "correlation": "ar1"}, {"subject": "id", "random": ["alpha"]}
THREE = MIXED | {"random": ["alpha", "rho"]}
OPTIONS = {
    "power": {"variance": "power"},
    "proportional": {"variance": "proportional"},
    "sigma by group": {"variance_by": "lab"},
    "ar1": SERIAL,
    "car1": SERIAL | {"correlation": "car1"},
    "ar1 and power": SERIAL | {"variance": "power"},
    "huber": {"loss": "huber"},
    "bisquare": {"loss": "bisquare"},
    "bisquare, a third wild": {"loss": "bisquare"},
    "random alpha": MIXED,
    "random alpha and rho": THREE,
    "random alpha and beta, full": MIXED | {"random": ["alpha", "beta"], "random_cov": "full"},
    "random alpha and power": MIXED | {"variance": "power"},
}


def simulated(kind, rng, count=8):
    options = OPTIONS[kind]
    sds = [
        sd * (name in options.get("random", ()))
        for name, sd in zip(TRUTH.index, (0.8, 0.6, 0.05), strict=True)
    ]
    alpha, beta, rho = (TRUTH.to_numpy() + sds * rng.normal(size=(count, 3))).T[..., None]
    mean, noise = alpha - beta * rho**X, 0.3 * rng.normal(size=(count, 6))
    if "correlation" in options:
        places = X if kind == "car1" else np.arange(6)
        noise = noise @ np.linalg.cholesky(0.6 ** np.abs(places - places[:, None])).T
    if "variance" in options:
        noise *= np.abs(mean / 6) ** (1 if kind == "proportional" else 0.8)
    lab = np.arange(count) % 2
    if "variance_by" in options:
        noise *= (1 + 2 * lab)[:, None]
    if "third" in kind:
        noise.flat[rng.permutation(noise.size)[: noise.size // 3]] += rng.uniform(
            5, 20, noise.size // 3
        )
    elif "loss" in options:
        noise *= np.where(rng.random(noise.shape) < 0.1, 8, 1)
    columns = {"x": np.tile(X, count), "y": (mean + noise).ravel()}
    return pd.DataFrame(columns | {"id": np.arange(count).repeat(6), "lab": lab.repeat(6)})


def hits(kind, count, method="profile", seed=0):
    """Return whether each sample's default 95% intervals hold each true parameter."""
    rng, found = np.random.default_rng(seed), []
    with warnings.catch_warnings(action="ignore", category=al.FitWarning):
        for _ in range(count):
            f = al.fit("x", "y", data=simulated(kind, rng), **OPTIONS[kind])
            limits = f.conf_int(method=method)
            found.append(
                [*((limits["lower"] <= TRUTH) & (limits["upper"] >= TRUTH)), f.status == "ok"]
            )
    return np.array(found)
