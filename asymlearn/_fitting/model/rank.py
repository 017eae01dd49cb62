__all__ = ['Ranking', 'ranking', 'rank_models']
import math
import warnings
from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from asymlearn._base.errors import FitWarning, InputError, warn
from asymlearn._base.input.arrays import Floats
from asymlearn._base.input.matching import Matcher, as_table, attach
from asymlearn._base.input.sample import Sample, gather
from asymlearn._base.statistics.thresholds import akaike
from asymlearn._fitting.model.fit import fit_model
from asymlearn._fitting.model.placeholders import names_of, renamed, sides
from asymlearn._result.fit import Fit
from asymlearn.models import describe, names

_CLOSE = 2.0
_REGULAR = ("ok", "at_corner")


def _aicc(f: Fit, sample: Sample) -> float:
    n, count = f.n, len(f.params)
    weights = np.ones(n) if sample.weights is None else sample.weights
    rss = max(f.rss, 1e-18 * float(weights @ sample.y**2))
    aic = akaike(rss, n, count, -float(np.log(weights).sum()), None)
    return aic + 2 * (count + 1) * (count + 2) / (n - count - 2)


@dataclass(frozen=True)
class _Rows:
    """The complete rows, and the labels of the columns in each role."""

    table: pd.DataFrame
    x: Hashable
    y: Hashable
    weights: Hashable | None
    sample: Sample


def _common_rows(x: Any, y: Any, weights: Any, data: Any, models: list[str]) -> _Rows:
    matcher = Matcher(data)
    x, y = attach(matcher, x, "x"), attach(matcher, y, "y")
    weights = None if weights is None else attach(matcher, weights, "weights")
    table = as_table(matcher.table)
    others = {n for model in models if not model.isidentifier() for n in names_of(sides(model)[1])}
    table = table.dropna(subset=[name for name in others - {"x"} if name in table.columns])
    sample = gather(x, y, weights, table)
    if x == y:
        raise InputError("x and y are the same column. Name a different one for each.")
    if not np.ptp(sample.y):
        raise InputError(f"{y} is constant, so there is nothing to choose between models.")
    return _Rows(table[sample.used], x, y, weights, sample)


def _spelt_out(formula: str, rows: _Rows) -> str:
    left, right = sides(formula)
    if left.strip("`") not in ("y", rows.y):
        raise InputError(
            f"To be ranked, a formula must have y or {rows.y!r} alone on its left, not {left!r}."
        )
    own_x = "x" in rows.table.columns and rows.x in names_of(right)
    return f"{renamed('y', {'y': rows.y})} ~ {renamed(right, {} if own_x else {'x': rows.x})}"


def _as_models(models: str | Iterable[str] | None) -> list[str]:
    if models is None:
        return [name for name in names() if len(describe(name).inputs) == 1]
    given = list(models) if pd.api.types.is_list_like(models) else [models]
    if not given or not all(isinstance(model, str) for model in given):
        raise InputError("models must be a list of names and formulas, such as ['hill', 'a*x^b'].")
    for name in filter(str.isidentifier, map(str, given)):
        if len(describe(name).inputs) != 1:
            raise InputError(f"{name} has several inputs. Give it as a formula with their columns.")
    return list(dict.fromkeys(map(str, given)))


def _attempt(model: str, rows: _Rows) -> Fit | str:
    """Return a model's fit, or the reason that it cannot be ranked."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", FitWarning)  # the status goes in the table
        if not model.isidentifier():
            f = fit_model(_spelt_out(model, rows), rows.table, weights=rows.weights)
        else:
            try:
                f = fit_model(model, rows.table, x=[rows.x], y=rows.y, weights=rows.weights)
            except InputError as error:
                return str(error)
    count, distinct = len(f.params), np.unique(f._analysis.points, axis=1).shape[1]
    if f.n < count + 3:
        return f"With {count} parameters, AICc needs {count + 3} rows, and there are {f.n}."
    if distinct < count:
        return f"Its {count} parameters need as many distinct values of x, and x has {distinct}."
    return f


def _are_twins(one: Fit, other: Fit) -> bool:
    ours, theirs = one._analysis, other._analysis
    if len(one.params) != len(other.params) or not np.array_equal(ours.points, theirs.points):
        return False
    points = np.unique(ours.points, axis=1)
    points = np.hstack([points, (points[:, 1:] + points[:, :-1]) / 2])
    gap = np.abs(ours.predict(points) - theirs.predict(points))
    return bool((gap <= 1e-5 * np.ptp(ours.y)).all())


def _families(fits: dict[str, Fit]) -> dict[str, str]:
    """Return, for each model, the first that gave the same curve; regular fits come first."""
    heads: dict[str, str] = {}
    for name in sorted(fits, key=lambda name: fits[name].status not in _REGULAR):
        twins = (
            head for head in dict.fromkeys(heads.values()) if _are_twins(fits[head], fits[name])
        )
        heads[name] = next(twins, name)
    return heads


def _weights(delta: Floats, heads: list[str]) -> Floats:
    shares = np.exp(-delta / 2) / np.array([heads.count(head) for head in heads])
    return np.asarray(shares / shares.sum())


def _scores(fits: dict[str, Fit], sample: Sample) -> pd.DataFrame:
    """Return the criterion and what follows from it, with a row for each model, best first."""
    heads = _families(fits)
    aicc = {name: _aicc(fits[head], sample) for name, head in heads.items()}
    order = sorted(heads, key=aicc.__getitem__)
    table = pd.DataFrame({"aicc": [aicc[name] for name in order]}, order)
    table["delta_aicc"] = table["aicc"] - table["aicc"].min()
    table["weight"] = _weights(table["delta_aicc"].to_numpy(), [heads[name] for name in order])
    close = table["delta_aicc"] < _CLOSE
    table["tied"] = close & (len({heads[name] for name in table.index[close]}) > 1)
    table["same_as"] = ["" if heads[name] == name else heads[name] for name in order]
    return table


def _table(attempts: dict[str, Fit | str], sample: Sample) -> pd.DataFrame:
    fits = {name: f for name, f in attempts.items() if isinstance(f, Fit)}
    scores = _scores({n: f for n, f in fits.items() if f.status != "not_converged"}, sample)
    order = [*scores.index, *(name for name in attempts if name not in scores.index)]
    found = [fits.get(name) for name in order]
    columns = {
        "model": order,
        "parameters": pd.array([len(f.params) if f else None for f in found], dtype="Int64"),
        "rss": [f.rss if f else math.nan for f in found],
        **{c: scores[c].reindex(order).to_numpy() for c in ("aicc", "delta_aicc", "weight")},
        "status": [f.status if f else "unsuitable" for f in found],
        "tied": scores["tied"].reindex(order, fill_value=False).to_numpy(),
        "same_as": scores["same_as"].reindex(order, fill_value="").to_numpy(),
    }
    return pd.DataFrame(columns)


def _cautions(table: pd.DataFrame) -> list[str]:
    (leader, status), messages = table.iloc[0][["model", "status"]], []
    if tied := list(table["model"][table["tied"] & (table["same_as"] == "")]):
        messages.append(
            f"The data cannot tell {', '.join(tied[:-1])} and {tied[-1]} apart: their AICc are "
            f"within {_CLOSE:g} of the best. Choose by what you know of the subject, and trust "
            "only the conclusions that they share."
        )
    if status not in _REGULAR:
        regular = list(table["model"][table["status"].isin(_REGULAR)])
        messages.append(
            f"The first model, {leader}, has status {status!r}, so its estimates cannot be taken "
            "at face value. "
            + (
                f"The best with a regular fit is {regular[0]}."
                if regular
                else "Nor can any other's."
            )
        )
    if failed := list(table["model"][table["status"] == "not_converged"]):
        messages.append(f"There is no rank for {', '.join(failed)}: the search did not converge.")
    return messages


class Ranking(NamedTuple):
    """The table of `rank_models`, its warnings, and why each missing model was left out."""

    table: pd.DataFrame
    cautions: list[str]
    left_out: dict[str, str]


def ranking(
    x: Any, y: Any, *, data: Any = None, models: Any = None, weights: Any = None
) -> Ranking:
    """Rank models as `rank_models` does, without raising its warnings."""
    wanted = _as_models(models)
    rows = _common_rows(x, y, weights, data, wanted)
    attempts = {model: _attempt(model, rows) for model in wanted}
    reasons = {model: f for model, f in attempts.items() if isinstance(f, str)}
    if not any(isinstance(f, Fit) and f.status != "not_converged" for f in attempts.values()):
        model = min(wanted, key=lambda m: len(describe(m).parameters) if m.isidentifier() else 0)
        reason = reasons.get(model, "The search did not converge.")
        raise InputError(f"No model can be ranked on these data. For {model}: {reason}")
    shown = {m: f for m, f in attempts.items() if models is not None or m not in reasons}
    table = _table(shown, rows.sample)
    refused = [f"{m} has no rank. {reason}" for m, reason in reasons.items() if m in shown]
    return Ranking(table, _cautions(table) + refused, reasons)


def rank_models(
    x: Any,
    y: Any,
    *,
    data: Any = None,
    models: str | Iterable[str] | None = None,
    weights: Any = None,
) -> pd.DataFrame:
    """Fit several models to the same rows, and rank them by AICc.

    Parameters
    ----------
    x, y, data, weights
        As for `fit`: names of columns in `data`, or values.
    models
        Names from `models.names()`, and formulas. A formula may call the columns x and y, and may
        leave out its left side, as in ``"a + b*x"``. By default, every named model of one input
        that suits the data: it must accept their x, have at least three rows more than it has
        parameters, and no more parameters than there are distinct x.

    Returns
    -------
    DataFrame
        A row for each model, the best first. The columns are model, parameters, rss, aicc,
        delta_aicc, weight (the share of the evidence), status, tied (True for the leaders, if
        different curves are within 2 of the best) and same_as (an earlier model that gave the same
        curve, with which this one divides a weight). A fit that did not converge comes last with
        no score, as does a model that you listed and that has status "unsuitable".
        ``attrs["left_out"]`` has the reason for each model that did not suit.

    Warns
    -----
    FitWarning
        If the leaders are tied, the first is not a regular fit, or a row has no score.
    """
    table, cautions, left_out = ranking(x, y, data=data, models=models, weights=weights)
    table.attrs["left_out"] = left_out
    for message in cautions:
        warn(message)
    return table
