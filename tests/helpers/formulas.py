"""Formulas of many kinds, with data simulated in awkward units, for the search with no start."""

import numpy as np
from scipy.optimize import least_squares

# For each: the range of every parameter when x runs from 0 to 10. Any units can be absorbed.
KINDS = {
    "a + b*exp(-((x - m)/s)^2)": "a=-1:1 b=1:3 m=1:9 s=0.2:1.5",
    "a + b/(1 + ((x - m)/s)^2)": "a=-1:1 b=-3:-1 m=1:9 s=0.15:1",
    "a*exp(-(x - m)^2/(2*s^2)) + b*exp(-(x - n)^2/(2*t^2)) + c + d*x": (
        "a=1:3 m=2:4 s=0.3:0.8 b=1:3 n=5:8 t=0.3:0.8 c=0:1 d=-0.1:0.1"
    ),
    "a/(1 + ((x - m)/s)^2) + b/(1 + ((x - n)/t)^2) + c/(1 + ((x - o)/u)^2)": (
        "a=1:3 m=1:3 s=0.2:0.5 b=1:3 n=4:6 t=0.2:0.5 c=1:3 o=7:9 u=0.2:0.5"
    ),
    "a*sin(w*x + p) + c": "a=1:3 w=0.5:12 p=-3:3 c=-1:1",
    "a*exp(-k*x)*cos(2*pi*x/T + p) + c": "a=1:3 k=0.05:0.4 T=0.8:5 p=-3:3 c=-1:1",
    "a*sin(w*x + p) + b*sin(v*x + q)": "a=1:3 w=0.7:3 p=-3:3 b=0.5:2 v=4:10 q=-3:3",
    "a*sin(w*x + r*x^2)": "a=1:3 w=0.5:2 r=0.05:0.25",
    "a + b*pmax(x - c, 0)^p": "a=0:1 b=0.5:2 c=2:6 p=1.2:2.5",
    "ifelse(x < c, a, b + d*x)": "c=2:8 a=0:1 b=2:3 d=0.1:0.3",
    "a + b*(x > c) + d*(x > e)": "a=0:1 b=1:2 c=1:4 d=-2:-1 e=6:9",
    "a + b*pmin(pmax(x, c), d)": "a=0:1 b=0.5:2 c=1:4 d=6:9",
    "a*(1 - exp(-k*pmax(x - t, 0)))": "a=1:3 k=0.4:2 t=1:5",
    "a/(1 + exp(-k*(x - m))) + b/(1 + exp(-l*(x - n)))": "a=1:3 k=2:5 m=2:4 b=1:3 l=2:5 n=6:8",
    "c + a*tanh((x - m)/s) - b*tanh((x - n)/t) + d*tanh((x - o)/u)": (
        "c=0:1 a=1:2 m=1.5:2.5 s=0.3:0.6 b=1:2 n=4.5:5.5 t=0.3:0.6 d=1:2 o=7.5:8.5 u=0.3:0.6"
    ),
    "a*x^h/(K^h + x^h) - b*x^g/(L^g + x^g)": "a=2:3 h=2:4 K=1:2 b=1:2 g=5:8 L=5:7",
    "a*exp(-b*x) + c*exp(-d*x) + e": "a=1:3 b=1.5:4 c=1:3 d=0.2:0.5 e=0:1",
    "V*x/(K + x + x^2/I)": "V=2:5 K=0.5:2 I=2:8",
    "x/(a + b*x + c*x^2)": "a=0.5:2 b=0.1:0.5 c=0.05:0.2",
    "exp(a + b*x + c*x^2)": "a=0:1 b=0.3:0.6 c=-0.08:-0.04",
    "a*x^b*exp(-c*x)": "a=1:3 b=0.5:3 c=0.4:1",
    "a + b*log(x + c)": "a=0:1 b=1:2 c=0.1:2",
    "b + (t - b)/(1 + 10^((e - x)*h))": "b=0:1 t=2:4 e=3:7 h=0.4:2",
    "A*exp(-exp(m*exp(1)/A*(l - x) + 1))": "A=2:4 m=0.7:2 l=1:4",
    "a*exp(-(x/s)^k) + c": "a=1:3 s=2:6 k=0.6:4 c=0:1",
    "sqrt(a^2 + (b*(x - m))^2)": "a=0.5:2 b=0.5:2 m=2:8",
}
NAMES = {name: getattr(np, name) for name in ("exp", "log", "sin", "cos", "tanh", "sqrt", "pi")}
NAMES |= {"pmin": np.minimum, "pmax": np.maximum, "ifelse": np.where}


def simulated(formula, seed):
    """Return data in random units, and the sum of squares that SciPy reaches from the truth."""
    rng = np.random.default_rng([seed, len(formula)])
    ranges = dict(item.split("=") for item in KINDS[formula].split())
    truth = [rng.uniform(*map(float, ends.split(":"))) for ends in ranges.values()]
    x = np.sort(rng.uniform(0, 10, 80)) if seed % 2 else np.linspace(0.1, 10, 60)

    def curve(theta):
        with np.errstate(all="ignore"):
            values = NAMES | dict(zip(ranges, theta, strict=True)) | {"x": x}
            return eval(formula.replace("^", "**"), values)

    y = curve(truth) + 0.02 * np.ptp(curve(truth)) * rng.normal(size=len(x))
    rss = 2 * least_squares(lambda theta: curve(theta) - y, truth, method="lm").cost
    across, up = 10 ** rng.uniform(-6, 6, 2)
    return {"x": x * across, "y": y * up}, rss * up**2
