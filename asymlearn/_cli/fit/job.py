__all__ = ['Job', 'plan', 'Result', 'with_progress', 'Results', 'carry_out', 'failures']
import argparse
import warnings
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeVar

import pandas as pd

from asymlearn._base.errors import FitWarning, InputError
from asymlearn._base.progress import progress_bar
from asymlearn._base.summary import Summary, plain
from asymlearn._cli.fit.columns import Choice
from asymlearn._cli.fit.options import constraints, listed
from asymlearn._fitting.curve.fit import fit
from asymlearn._fitting.model.fit import fit_model
from asymlearn._fitting.model.rank import Ranking, ranking
from asymlearn._result.fit import Fit

_Item = TypeVar("_Item")


@dataclass(frozen=True)
class Job:
    """What to fit, and how."""

    choice: Choice
    model: str | None  # a name, a formula or "auto"; None for the curve
    keywords: dict[str, Any]
    level: float
    expressions: tuple[str, ...] = ()

    @property
    def split_by(self) -> str | None:
        """The column whose groups are fitted apart, if there is one."""
        return None if "by" in self.keywords else self.choice.roles.get("by")

    def title(self, group: str) -> str:
        """Return what to call a group."""
        return plain(f"{self.choice.roles['by']} = {group or '(missing)'}")


def plan(choice: Choice, arguments: argparse.Namespace) -> Job:
    """Return the job that the options ask for."""
    roles = ("weights",) if choice.formula else ("x", "y", "weights")
    keywords = {role: choice.roles[role] for role in roles if role in choice.roles}
    keywords |= constraints(arguments)
    if arguments.pool or arguments.shared:
        if "by" not in choice.roles:
            raise InputError("--shared and --pool need groups. Name their column with --by.")
        keywords["by"] = choice.roles["by"]
    lists = {"shared": listed(arguments.shared), "models": listed(arguments.among)}
    keywords |= {name: names for name, names in lists.items() if names}
    expressions = tuple(dict.fromkeys(arguments.derive or ()))
    return Job(choice, choice.formula or arguments.model, keywords, arguments.level, expressions)


@dataclass(frozen=True)
class Result:
    """A fit, with its model, any ranking that chose it, and any quantities that were asked for."""

    fit: Fit
    model: str | None
    level: float
    ranking: Ranking | None
    asked: pd.DataFrame | None

    @cached_property
    def summary(self) -> Summary:
        """The fit's summary."""
        return self.fit.summary(level=self.level)


def _fit_rows(job: Job, rows: pd.DataFrame) -> Result:
    model, keywords, ranked = job.model, dict(job.keywords), None
    if model == "auto":
        ranked = ranking(data=rows, **keywords)
        model = ranked.table["model"][0]
        keywords.pop("models", None)
    f = fit(data=rows, **keywords) if model is None else fit_model(model, rows, **keywords)
    asked = f.derived(job.expressions, level=job.level) if job.expressions else None
    return Result(f, model, job.level, ranked, asked)


def with_progress(groups: Collection[_Item]) -> Iterator[_Item]:
    """Yield the groups, counting them on the terminal as they are done."""
    with progress_bar(len(groups), "group", None if len(groups) > 1 else False) as bar:
        for group in groups:
            yield group
            bar.update()


Results = dict[str, Result | InputError]


def _fit_apart(job: Job, table: pd.DataFrame, by: str) -> Results:
    results: Results = {}
    for group, rows in with_progress(list(table.groupby(table[by].fillna(""), sort=False))):
        try:
            results[str(group)] = _fit_rows(job, rows)
        except InputError as error:
            results[str(group)] = error
    errors = [str(result) for result in results.values() if isinstance(result, InputError)]
    if (job.model or job.expressions) and len(errors) == len(results) and len(set(errors)) == 1:
        raise InputError(errors[0])
    return results


def carry_out(job: Job, table: pd.DataFrame) -> Results:
    """Return each group's result or error. A single fit is filed under the empty name."""
    table = job.choice.stacking.apply(table) if job.choice.stacking else table
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", FitWarning)  # they are among the notes of the fit
        return _fit_apart(job, table, job.split_by) if job.split_by else {"": _fit_rows(job, table)}


def failures(job: Job, results: Results) -> dict[str, str]:
    """Return the reason for each group that has no estimates."""
    if "by" in job.keywords and isinstance(joint := results[""], Result):
        status = joint.fit.groups.iloc[:, -2]  # by place, as a parameter may have taken the name
        empty = status.index[status == "too_few_points"]
        return dict.fromkeys(map(str, empty), "There are too few readings to fit.")
    return {group: str(error) for group, error in results.items() if isinstance(error, InputError)}
