"""Coverage of the common curve's 95% limits, and the size of its test, on simulated trials."""

import numpy as np
import pandas as pd

import asymlearn as al

PLAN = al.rotation.layout(["C-C-O", "C-O-M-M", "C", "C-S"], years=7, blocks=2)
ALPHA, RATE, BETA = 115, 0.0128, pd.Series([25.0, 45, 10, 66, 35], PLAN.tests)
LAND = {"plot_sd": 4, "plot_year_sd": 4, "subplot_sd": 2, "subplot_year_sd": 8}
TRUTH = {
    "alpha": ALPHA,
    "beta": 66,
    "rate": RATE,
    "equivalent": np.log(66 / 10) / RATE,
    "best dose": np.log(66 * RATE * 8) / RATE,
}


def one_trial(generator, seasons, lost):
    """Say which limits hold the truth, and whether the test accepts the curve."""
    weather = seasons == "random"
    scale = generator.normal(1, 0.25 * weather, 8)
    table = al.rotation.simulate(
        PLAN,
        mean=lambda t: ALPHA - scale[t["year"]] * t["test"].map(BETA) * np.exp(-RATE * t["dose"]),
        doses=[0, 30, 60, 120],
        season_sd=12 * weather,
        season_test_sd=4 * weather,
        rng=generator,
        **LAND,
    )
    columns = {name: name for name in ("dose", "year", "block", "plot")}
    fit = al.rotation.common_curve(
        table[generator.random(len(table)) >= lost],
        y="yield",
        rotation="test",
        seasons=seasons,
        **columns,
    )
    limits = pd.concat(
        [
            fit.table().loc[["alpha", "beta[[C]]", "rate"]],
            fit.equivalents("[C]").loc[["[C]-O-M-M"]],
            fit.best_dose(crop_price=4, dose_price=0.5).loc[["[C]"]],
        ]
    )
    truth = list(TRUTH.values())
    return [*(limits["lower"] <= truth) & (limits["upper"] >= truth), fit.adequacy().p_value > 0.05]


if __name__ == "__main__":
    rows = {}
    for seasons in ("fixed", "random"):
        for lost in (0, 0.1):
            generator = np.random.default_rng(1)
            rows[seasons, lost] = 100 * np.mean(
                [one_trial(generator, seasons, lost) for _ in range(500)], axis=0
            )
    print(pd.DataFrame(rows, [*TRUTH, "curve accepted"]).T.round(1))
