__all__ = ['report']
import argparse
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np

import asymlearn
from asymlearn._base.summary import Summary
from asymlearn._cli.fit import pictures
from asymlearn._cli.fit.job import Job, Result, Results, failures, with_progress
from asymlearn._cli.fit.output import asked_summary, ranking_summary
from asymlearn._cli.fit.page import Markup, code, document, image, joined, table, tag
from asymlearn._cli.fit.pictures import Trace
from asymlearn._cli.fit.repeat import python_program, shell_command
from asymlearn._drawing.sketch import Frame, sketch
from asymlearn.models import describe, names

_FULL_FIGURES = 12


_MEANINGS = {
    "ok": "The best fit was found. The limits and the residuals show how good it is.",
    "no_asymptote": "The best curve does not level off, so alpha is not a plateau.",
    "linear": "The best fit is a straight line, so the data show no plateau.",
    "step": "The best fit is a jump at one end, so the data do not show the rate.",
    "flat": "The response does not change, so there is no curve to describe.",
    "at_bound": "A bound stops a parameter. Use the limits, and not the standard errors.",
    "at_corner": "The best fit is at a corner. Use the limits, and not the standard errors.",
    "unidentifiable": "The data do not determine some of the parameters.",
    "no_optimum": "The fit goes on improving as some parameters run away. Do not quote those.",
    "not_converged": "The search did not finish. Do not use these estimates.",
    "too_few_points": "There are too few readings to fit.",
    "error": "The readings could not be fitted.",
}


def _verdict(status: str, count: int | None = None) -> Markup:
    lead = f"Status: {status}." if count is None else f"{count} with status {status}."
    kind = "verdict" if status == "ok" else "verdict doubt"
    return tag("p", tag("b", lead), " ", _MEANINGS.get(status, "See the notes."), class_=kind)


def _notes(summary: Summary) -> list[str]:
    return [line.removeprefix("Note: ") for line in summary._parts[2] if line.startswith("Note: ")]


def _numbers(summary: Summary) -> Markup:
    above, rows, below = summary._parts
    lines = (tag("p", line, class_="quiet") for line in below if not line.startswith("Note: "))
    return joined([*(tag("p", line) for line in above), table(rows), *lines])


def _section(heading: str, title: str, *inside: Markup) -> Markup:
    return joined([tag(heading, title), *inside])


def _notes_section(heading: str, notes: list[str]) -> Markup:
    items = tag("ul", *(tag("li", note) for note in dict.fromkeys(notes)))
    return _section(heading, "Notes", items) if notes else Markup()


def _glossary(model: str | None, results: Results) -> Markup:
    found = re.fullmatch(r"(?:.*~)?\s*(\w+)\s*(?:\([^~]*\))?", model or "asymptotic")
    if not found or found[1] not in names():
        return Markup()
    entry = describe(found[1])
    meanings = entry.parameters | {name: meaning for name, (_, meaning) in entry.derived.items()}
    tables = (r.summary._parts[1] for r in results.values() if isinstance(r, Result))
    shown = {row[0].partition("[")[0] for rows in tables for row in rows}
    items = [tag("li", tag("b", n), f": {text}") for n, text in meanings.items() if n in shown]
    return _section("h2", "What the names mean", tag("ul", *items)) if items else Markup()


class _Axes(NamedTuple):
    """What all the pictures of a report have in common."""

    x: str
    y: str
    residual: str
    dose: float | None


def _residuals(some: list[Trace], axes: _Axes) -> Markup:
    figures = pictures.residual_figures(some, axes.x, axes.residual, axes.dose)
    against = (axes.x, "the fitted values", "normal quantiles")
    images = (image(f, f"Residuals against {a}.") for f, a in zip(figures, against, strict=True))
    advice = (
        "A residual is a reading less the curve. They should scatter evenly about zero. A wave in "
        "the first picture means that the curve has the wrong shape, and a funnel in the second "
        "calls for weights. In the third, a point far from the line may be an outlier."
    )
    return joined([tag("div", *images, class_="row"), tag("p", advice, class_="quiet")])


def _plot(result: Result, axes: _Axes) -> Markup:
    alt = f"{axes.y} against {axes.x}: the data, the fitted curve and its confidence band."
    return image(pictures.fit_figure(result, axes.dose), alt)


def _account(result: Result, heading: str, plot: Markup, earlier: list[str]) -> Iterator[Markup]:
    ranked = result.ranking and ranking_summary(result.ranking)
    notes = [*earlier, *(_notes(ranked) if ranked else []), *_notes(result.summary)]
    yield plot
    yield _notes_section(heading, notes)
    yield _section(heading, "Estimates", _numbers(result.summary))
    if result.asked is not None:
        yield _numbers(asked_summary(result.asked, result.level))
    if ranked:
        advice = (
            "A lower AICc is better. The weight is a model's share of the evidence among these."
        )
        yield _section(heading, "Ranking", _numbers(ranked), tag("p", advice, class_="quiet"))


def _group_rows(job: Job, results: Results) -> dict[str, dict[str, str]]:
    """Return each group's status and estimates, as they are to be shown."""
    if not job.split_by and isinstance(joint := results[""], Result):
        groups, rows = joint.fit.groups, {}
        for group, *values, _, status, n in groups.itertuples(name=None):
            shown = ("" if np.isnan(value) else f"{value:.4g}" for value in values)
            estimates = zip(groups.columns, shown, strict=False)
            rows[str(group)] = _beside({"status": status, "rows": str(n)}, estimates)
        return rows
    pairs = with_progress(results.items())
    return {g: _row_of(r) if isinstance(r, Result) else {"status": "error"} for g, r in pairs}


def _beside(row: dict[str, str], estimates: Iterable[tuple[str, str]]) -> dict[str, str]:
    return row | {name + "_" * (name in row): value for name, value in estimates}


def _row_of(result: Result) -> dict[str, str]:
    row = {"status": result.fit.status, "rows": str(result.fit.n)}
    lines = result.summary._parts[1][1:]
    if any({"inf", "-inf"} & set(line[3:]) for line in lines):
        row["limits"] = "unbounded"
    if result.ranking:
        tied = "yes" if result.ranking.table["tied"].any() else "no"
        return row | {"best model": str(result.model), "tied with others": tied}
    return _beside(row, ((name, value) for name, value, *_ in lines))


def _scales(frame: Frame, across: str, up: str) -> str:
    return (
        f"Across: {across}, from {frame.x[0]:.4g} to {frame.x[1]:.4g}"
        + ", on a logarithmic scale" * bool(frame.dose)
        + f". Up: {up}, from {frame.y[0]:.4g} to {frame.y[1]:.4g}."
    )


def _plate(rows: dict[str, dict[str, str]], traces: dict[str, Trace], axes: _Axes) -> Markup:
    x, y, *_ = map(np.concatenate, zip(*traces.values(), strict=True))
    frame, cells = Frame.around(x, y, axes.dose), []
    for number, (group, row) in enumerate(rows.items()):
        drawn = Markup(sketch(frame, *traces[group][:4]) if group in traces else "")
        doubt = row.get("limits", "") if row["status"] == "ok" else row["status"].replace("_", " ")
        link = {"href": f"#group-{number}", "class_": "doubt" if doubt else "", "title": group}
        cells.append(tag("a", tag("b", group or "(missing)"), drawn, doubt, **link))
    grid = tag("div", *cells, class_="plate many" if len(cells) > 24 else "plate")
    scales = f"All are on the same scales. {_scales(frame, axes.x, axes.y)}"
    return joined([grid, tag("p", scales, class_="quiet")])


def _overview(job: Job, rows: dict[str, dict[str, str]]) -> Markup:
    columns = list(dict.fromkeys(name for row in rows.values() for name in row))
    lines: list[list[object]] = [[job.choice.roles["by"], *columns]]
    for number, (group, row) in enumerate(rows.items()):
        place = {"href": f"#group-{number}"} if job.split_by else {"id": f"group-{number}"}
        name = tag("a", group or "(missing)", title=group, **place)
        lines.append([name, *(row.get(column, "") for column in columns)])
    return table(lines)


def _own_sketches(trace: Trace, axes: _Axes, whole: bool) -> Markup:
    x, reach = trace.x, np.abs(trace.residuals).max()
    ends, fits = np.array([x.min(), x.max()]), Frame.around(x, trace.y, axes.dose)
    errors = Frame(fits.x, (-reach, reach), axes.dose)
    parts = [
        (sketch(fits, *trace[:4]), _scales(fits, axes.x, axes.y)),
        (
            sketch(errors, x, trace.residuals, ends, 0 * ends),
            _scales(errors, axes.x, axes.residual),
        ),
    ]
    shown = parts if whole else parts[1:]
    figures = (tag("figure", Markup(s), tag("figcaption", c, class_="quiet")) for s, c in shown)
    return tag("div", *figures, class_="row")


def _each_group(
    job: Job, results: Results, traces: dict[str, Trace], axes: _Axes
) -> Iterator[Markup]:
    few = len(results) <= _FULL_FIGURES
    for number, (group, result) in enumerate(results.items()):
        if not isinstance(result, Result):
            status, inside = "error", [tag("p", result)]
        else:
            drawn = [_plot(result, axes)] if few else []
            drawn += [_own_sketches(traces[group], axes, not few)] if group in traces else []
            status, inside = result.fit.status, list(_account(result, "h3", joined(drawn), []))
        heading = tag("summary", tag("b", job.title(group)), f": {status}")
        body = tag("div", *inside, id=f"group-{number}")
        yield tag("details", heading, body, **({"open": ""} if few else {}))


def _findings(job: Job, results: Results, notes: list[str]) -> Iterator[Markup]:
    traces, whole = pictures.traces(results), None if job.split_by else results[""]
    names = pictures.axis_names(results) if traces else ("x", "y")
    residual = "weighted residual" if "weights" in job.keywords else "residual"
    axes = _Axes(*names, residual, pictures.dose_of(job, results))
    if isinstance(whole, Result) and "by" not in job.keywords:
        yield _verdict(whole.fit.status)
        yield from _account(whole, "h2", _plot(whole, axes), notes)
    else:
        rows = _group_rows(job, results)
        counts = Counter(row["status"] for row in rows.values())
        yield from (_verdict(status, count) for status, count in counts.most_common())
        notes = notes + [f"{job.title(g)}: {why}" for g, why in failures(job, results).items()]
        plate = [_plate(rows, traces, axes)] if traces else []
        groups = _section("h2", "The groups", *plate, _overview(job, rows))
        if isinstance(whole, Result):
            plot = _plot(whole, axes) if len(rows) <= _FULL_FIGURES else Markup()
            yield from _account(whole, "h2", joined([plot, groups]), notes)
        else:
            yield joined([_notes_section("h2", notes), groups])
    yield _glossary(whole.model if isinstance(whole, Result) else job.model, results)
    if traces:
        yield _section("h2", "Residuals", _residuals(list(traces.values()), axes))
    if job.split_by:
        yield _section("h2", "Each group", *_each_group(job, results, traces, axes))


def report(job: Job, results: Results, arguments: argparse.Namespace, notes: list[str]) -> str:
    """Return the page, given any notes from reading the file."""
    roles, model = job.choice.roles, job.model or "alpha - beta * rho**x"
    subject = "Each series" if job.choice.stacking else roles["y"]
    groups = f", by {roles['by']}" if "by" in roles and not job.choice.stacking else ""
    if model == "auto":
        whole = None if job.split_by else results[""]
        model = (
            f"{whole.model if isinstance(whole, Result) else 'for each group'}, the first by AICc"
        )
    source = f"From {Path(arguments.file).name}, by asymlearn {asymlearn.__version__}."
    repeat = [
        tag("p", "At the command line, from the same folder as before:"),
        code(shell_command(arguments.words), "shell"),
        tag("p", "Or in Python:"),
        code(python_program(job, arguments), "python"),
    ]
    body = [tag("p", f"Model: {model}. {source}", class_="quiet"), *_findings(job, results, notes)]
    title = f"{subject} against {roles['x']}{groups}"
    return document(title, [*body, _section("h2", "To repeat it", *repeat)])
