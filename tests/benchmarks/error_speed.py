"""Time random effects beside R's nlme in one run, and check that subjects scale linearly.

We get no start, and nlme gets a good one. The comparison is skipped without R and nlme (on Debian,
r-cran-nlme). Exits with 1 if a target is missed.
"""

import io
import shutil
import subprocess
import sys
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
from speed import peak_memory, race, report

import asymlearn as al

sys.path.insert(0, str(Path(__file__).parents[1] / "helpers"))
import subjects

PINE = "height ~ Asym + (R0 - Asym)*exp(-exp(lrc)*age)", "c(Asym = 103, R0 = -8.5, lrc = -3.3)"
BEAN = "weight ~ Asym/(1 + exp((xmid - Time)/scal))", "c(Asym = 19, xmid = 55, scal = 8.5)"
CASES = [
    ("Loblolly", *PINE, "Seed", ["Asym"], "diagonal"),
    ("Loblolly", *PINE, "Seed", ["Asym", "lrc"], "diagonal"),
    ("Soybean", *BEAN, "Plot", ["Asym"], "diagonal"),
    ("Soybean", *BEAN, "Plot", ["Asym", "xmid"], "full"),
]


def in_r(code):
    command = ["Rscript", "-e", f"library(nlme); {code}"]
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout


def beside_nlme(name, formula, start, subject, random, kind):
    data = pd.read_csv(io.StringIO(in_r(f"write.csv({name}, row.names = FALSE)")))
    options = {"subject": subject, "random": random, "random_cov": kind}
    names = " + ".join(al.fit_model(formula, data, **options).params.index)
    matrix = f"{'pdLogChol' if kind == 'full' else 'pdDiag'}({' + '.join(random)} ~ 1)"
    call = f"nlme({formula}, {name}, {names} ~ 1, list({subject} = {matrix}), start = {start})"
    timed = f"cat(median(replicate(12, system.time({call}, gcFirst = FALSE)[[3]])[-(1:3)]))"
    ratios = []
    for _ in range(3):
        ours = np.median(race({"": partial(al.fit_model, formula, data, **options)}, 7)[""])
        ratios.append(ours / float(in_r(timed)))
    claim = f"{name}, {' and '.join(random)} ({1000 * ours:.0f} ms)"
    return report(claim, np.median(ratios), at_most=3)


def scaling(kind):
    """Linear growth is a ratio of 10. The target allows 13, for caches."""
    tables = {n: subjects.simulated(kind, np.random.default_rng(1), n) for n in (200, 2000)}
    jobs = {
        n: partial(al.fit, "x", "y", data=t, **subjects.OPTIONS[kind]) for n, t in tables.items()
    }
    times, memory = race(jobs, 3), {n: peak_memory(job) for n, job in jobs.items()}
    print(f"\n{kind}, 2,000 subjects: {np.median(times[2000]):.2f} s, {memory[2000] / 1e6:.0f} MB")
    return [
        report("time, over that for 200", np.median(times[2000] / times[200]), at_most=13),
        report("memory, over that for 200", memory[2000] / memory[200], at_most=13),
    ]


if __name__ == "__main__":
    results = []
    probe = ["Rscript", "-e", "library(nlme)"]
    if shutil.which("Rscript") and not subprocess.run(probe, capture_output=True).returncode:
        print("Time, over that of nlme")
        results += [beside_nlme(*case) for case in CASES]
    else:
        print("R with nlme is not installed, so the comparison with it is skipped.")
    for kind in ("random alpha", "random alpha and rho", "ar1 and power"):
        results += scaling(kind)
    sys.exit(not all(results))
