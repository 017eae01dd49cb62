"""Read NIST's certified nonlinear regression problems."""

import io
import re
from types import SimpleNamespace

import numpy as np
import pandas as pd
from support import REFERENCE

NAMES = sorted(path.stem for path in (REFERENCE / "nist").glob("*.dat"))


def problem(name):
    lines = (REFERENCE / "nist" / f"{name}.dat").read_text().splitlines()
    text = "\n".join(lines[:60])
    left, right = re.search(r"^ *(y|log\[y\]) *=(.*?)\+ *e *$", text, re.S | re.M).groups()
    rows = re.findall(r"^ *(b\d) *=(.*)", text, re.M)
    first, second, certified, stderr = np.loadtxt([row for _, row in rows]).T
    names = [name for name, _ in rows]
    return SimpleNamespace(
        formula=" ".join(f"{left} ~ {right}".translate(str.maketrans("[]", "()")).split()),
        data=pd.read_csv(
            io.StringIO("\n".join(lines[60:])), sep=r"\s+", names=lines[59].split()[1:]
        ),
        starts=[dict(zip(names, values, strict=True)) for values in (first, second)],
        certified=certified,
        stderr=stderr,
        rss=float(re.search(r"Residual Sum of Squares: *(\S+)", text)[1]),
    )


def digits(found, certified):
    """Return the fewest correct significant digits."""
    return -np.log10(np.max(np.abs(np.asarray(found) / certified - 1), initial=1e-16))
