"""How often a summary remarks on the residuals, by simulation. Takes about five minutes."""

import sys
from pathlib import Path

import numpy as np
import pandas as pd

sys.path.insert(0, str(Path(__file__).parents[1] / "helpers"))
from symptoms import DESIGNS, KINDS, rates

if __name__ == "__main__":
    rng, rows = np.random.default_rng(1), {}
    for design in DESIGNS:
        clean = {f"clean: {kind}": rate for kind, rate in rates(design, None, 1000, rng).items()}
        rows[design] = clean | {f"power: {k}": rates(design, k, 200, rng)[k] for k in KINDS}
    table = 100 * pd.DataFrame(rows).T
    print(table.round(1).to_string())
    sys.exit(int(table["clean: any"].max() > 5))
