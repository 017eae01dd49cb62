"""Draw nbs/cover.png, the picture on the front page and in the README."""

from pathlib import Path

from matplotlib.figure import Figure

import asymlearn as al


def cover() -> Figure:
    """Return a fit, the intervals of forty experiments, and a rotation trial."""
    figure = Figure(figsize=(9.6, 2.8), layout="constrained")
    fit, intervals, trial = figure.subplots(1, 3)
    al.fit("days", "weight", data=al.datasets.load("wtloss")).plot(band="prediction", ax=fit)
    for number, y in enumerate(al.study.simulate(10, 20, 0.6, replicates=40, rng=2), 1):
        lower, upper = al.fit(range(10), y).conf_int(parameters="rho").iloc[0]
        intervals.vlines(number, lower, upper, "#0072B2" if lower <= 0.6 <= upper else "#D55E00")
    intervals.axhline(0.6, color="#222", lw=1)
    intervals.set(xlabel="simulated experiment", ylabel="95% interval for ρ")
    intervals.spines[["top", "right"]].set_visible(False)
    yields = al.published.shih.simulated_trial()
    al.rotation.common_curve(yields, y="yield", dose="nitrogen", rotation="rotation").plot(ax=trial)
    trial.set(xlabel="nitrogen from soil and fertilizer", ylabel="simulated yield")
    for ax, title in zip(figure.axes, ("Fit", "Check", "Apply"), strict=True):
        ax.set_title(title, loc="left", weight="bold")
        ax.legend([], frameon=False)
    return figure


if __name__ == "__main__":
    cover().savefig(Path(__file__).resolve().parent.parent / "nbs" / "cover.png", dpi=110)
