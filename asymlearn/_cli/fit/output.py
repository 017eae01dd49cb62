__all__ = ['ranking_summary', 'asked_summary', 'as_text', 'as_json']
import json
import math
from dataclasses import asdict
from typing import Any

import pandas as pd

from asymlearn._base.errors import InputError
from asymlearn._base.summary import Summary
from asymlearn._cli.fit.job import Job, Result, Results, with_progress
from asymlearn._fitting.model.rank import Ranking
from asymlearn._result import intervals


def _remark(tied: bool, same_as: str) -> str:
    return f"= {same_as}" if same_as else "tied" * tied


def ranking_summary(ranking: Ranking) -> Summary:
    """Return a ranking as a table, with its cautions."""
    table = ranking.table.set_index("model")
    shown = pd.DataFrame({"parameters": table["parameters"].astype(float), "RSS": table["rss"]})
    formats = {"AICc": ("aicc", 1), "behind": ("delta_aicc", 1), "weight": ("weight", 3)}
    for title, (name, places) in formats.items():
        shown[title] = ["" if math.isnan(v) else f"{v:.{places}f}" for v in table[name]]
    shown["status"] = table["status"]
    shown[""] = list(map(_remark, table["tied"], table["same_as"]))
    unfit = [name for name in ranking.left_out if name not in table.index]
    below = [f"Left out, as they do not suit these data: {', '.join(unfit)}."] * bool(unfit)
    below += ["= marks the same curve as an earlier row's."] * any(table["same_as"])
    below += [f"The estimates are for {table.index[0]}. Its limits ignore that it was chosen."]
    below += [f"Note: {caution}" for caution in ranking.cautions]
    return Summary.of_table(["Models by AICc, the best first."], shown, below)


def asked_summary(table: pd.DataFrame, level: float) -> Summary:
    """Return the table of the quantities that were asked for."""
    return Summary.build(["Derived quantities, with profile limits."], table, level, [])


def as_text(job: Job, results: Results) -> str:
    """Return the summary of each fit."""
    return "\n\n".join(
        (f"== {job.title(group)} ==\n" if job.split_by else "")
        + (f"{ranking_summary(result.ranking)}\n\n" if result.ranking else "")
        + result.summary
        + ("" if result.asked is None else f"\n\n{asked_summary(result.asked, job.level)}")
        for group, result in with_progress(results.items())
        if isinstance(result, Result)
    )


def _finite(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _finite(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_finite(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def _of_a_model(job: Job, result: Result) -> dict[str, Any]:
    f, ranking = result.fit, result.ranking
    method = f._analysis.summary_method
    quoted = f.derived(method=method, level=job.level).to_dict("index")
    record: dict[str, Any] = {"model": result.model, "aic": f.aic, "limits": method}
    record["derived"] = quoted
    if "by" in job.keywords:
        record["groups"] = [{"group": g, **row} for g, row in f.groups.to_dict("index").items()]
    if ranking:
        record["ranking"] = ranking.table.to_dict("records")
        record["notes"] = ranking.cautions + f.notes
    return record


def _record(job: Job, result: Result | InputError) -> dict[str, Any]:
    if isinstance(result, InputError):
        return {"status": "error", "error": str(result)}
    f, analysis = result.fit, result.fit._analysis
    table = intervals.table(
        analysis, job.level, analysis.summary_method if job.model else "profile"
    )
    try:
        lack_of_fit = asdict(f.lack_of_fit())
    except InputError:
        lack_of_fit = None
    record = {
        "status": f.status,
        "x": job.choice.roles["x"],
        "y": job.choice.roles["y"],
        "params": f.params.to_dict(),
        "stderr": table["stderr"].to_dict(),
        "level": job.level,
        "conf_int": table[["lower", "upper"]].to_dict("index"),
    }
    scalars = ["rss", "sigma", "df_resid", "n", "n_dropped", "notes"]
    if not job.model:
        record["exact_rho"] = f.conf_set("rho", method="exact", level=job.level).intervals
        scalars = ["rate", "half_life", "origin", *scalars]
    record |= {"lack_of_fit": lack_of_fit} | {name: getattr(f, name) for name in scalars}
    record |= _of_a_model(job, result) if job.model else {}
    if result.asked is not None:
        record["derived"] = record.get("derived", {}) | result.asked.to_dict("index")
    return record


def as_json(job: Job, results: Results) -> str:
    """Return one record, or a list of them if groups were fitted apart."""
    pairs = with_progress(results.items())
    records = {group: _finite(_record(job, result)) for group, result in pairs}
    groups = [{"group": group or None, **record} for group, record in records.items()]
    return json.dumps(groups if job.split_by else records[""], indent=2, default=str)
