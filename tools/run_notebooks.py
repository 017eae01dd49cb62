"""Run the book's notebooks, and keep their outputs until their code or the package changes."""

import hashlib
import json
import os
import re
from collections.abc import Iterable, Sequence
from concurrent.futures import ProcessPoolExecutor
from functools import cache
from pathlib import Path
from typing import Any

import nbformat
from book_filter import ROOT
from nbclient import NotebookClient
from nbformat.v4 import new_code_cell, new_notebook
from slider_frames import stops_in

RUNS, FRAMES = ROOT / ".quarto" / "runs", ROOT / ".quarto" / "frames"
LIBRARY = ROOT / "nbs" / "library"
Notebook = dict[str, Any]

# It leaves no name behind, and prints the description of the frames.
_RECORD = """\
print(__import__("json").dumps(__import__("slider_frames").record(
    get_ipython().last_execution_result.result, {source!r}, {store!r}, {version!r}
)))"""


def sources() -> list[Path]:
    """Return the notebooks that are chapters of the book."""
    config = (ROOT / "_quarto.yml").read_text(encoding="utf-8")
    return [ROOT / name for name in re.findall(r"(?m)^ +- (?:part: )?(\S+\.ipynb)$", config)]


@cache
def _digest(*patterns: str) -> str:
    files = sorted(path for pattern in patterns for path in ROOT.glob(pattern) if path.is_file())
    return hashlib.sha256(b"".join(path.read_bytes() for path in files)).hexdigest()


def _version() -> str:
    return _digest("asymlearn/**/*.py", "asymlearn/data/**/*", "tools/slider_frames.py")


def _code(source: Path) -> list[str]:
    cells = json.loads(source.read_text(encoding="utf-8"))["cells"]
    return ["".join(cell["source"]) for cell in cells if cell["cell_type"] == "code"]


def run_of(source: Path) -> Path:
    """Return where a notebook's outputs are kept. Its prose and its tags have no say in that."""
    code = [(re.sub(r"(?m)^#\|.*\n", "", cell), stops_in(cell)) for cell in _code(source)]
    facts = json.dumps([_version(), code])
    if used := re.findall(r"\b(api_reference|api_index|gallery|library_map)\b", facts):
        facts += _digest(*(f"tools/{name}.py" for name in sorted({"api_reference", *used})))
    if "api_index" in used:
        facts += _digest("nbs/reference/*.ipynb")
    if "library_map" in used:
        facts += _digest("_quarto.yml", "docs/architecture.md")
    return RUNS / f"{hashlib.sha256(facts.encode()).hexdigest()}.json"


def run_together(batch: Sequence[Path]) -> None:
    """Run some notebooks in one kernel, wiped between them, and store what each cell gave."""
    client = NotebookClient(
        new_notebook(),
        resources={"metadata": {"path": LIBRARY if len(batch) > 1 else batch[0].parent}},
        store_widget_state=False,
        extra_arguments=["--log-level=ERROR", "--InlineBackend.figure_formats=retina"],
    )

    def outputs(code: str) -> Any:
        client.nb.cells = [new_code_cell(code)]
        client.execute_cell(client.nb.cells[0], 0)
        return json.loads(nbformat.writes(client.nb))["cells"][0]["outputs"]

    def result(code: str) -> dict[str, Any]:
        found = {"outputs": outputs(code)}
        if stops_in(code):
            printed = outputs(_RECORD.format(source=code, store=str(FRAMES), version=_version()))
            (text,) = (out["text"] for out in printed if out.get("name") == "stdout")
            found["frames"] = json.loads("".join(text))
        return found

    with client.setup_kernel():
        outputs(f"__import__('sys').path.append({str(ROOT / 'tools')!r})")
        for source in batch:
            outputs("%reset -f")
            try:
                results = [result(code) for code in _code(source)]
            except Exception as error:
                raise RuntimeError(f"{source.parent.name}/{source.name} failed: {error}") from None
            unfinished = run_of(source).with_suffix(".part")
            unfinished.write_text(json.dumps(results), encoding="utf-8")
            unfinished.replace(run_of(source))
            print(f"ran {source.parent.name}/{source.name}", flush=True)


def run(notebooks: Iterable[Path], workers: int) -> None:
    """Run those that are out of date. As in the tests, the library's pages share their kernels."""
    wanted = [source for source in notebooks if not run_of(source).exists()]
    short = [source for source in wanted if source.is_relative_to(LIBRARY)]
    batches = [[source] for source in wanted if source not in short]
    batches += [short[start : start + 25] for start in range(0, len(short), 25)]
    RUNS.mkdir(parents=True, exist_ok=True)
    os.environ.update(ASYMLEARN_STILL="1", OPENBLAS_NUM_THREADS="1")
    with ProcessPoolExecutor(workers) as pool:
        list(pool.map(run_together, batches))


def with_outputs(source: Path) -> Notebook:
    """Return a notebook that has been run. A marked widget's cell also has the key "frames"."""
    notebook: Notebook = json.loads(source.read_text(encoding="utf-8"))
    code = [cell for cell in notebook["cells"] if cell["cell_type"] == "code"]
    results = json.loads(run_of(source).read_text(encoding="utf-8"))
    for count, (cell, result) in enumerate(zip(code, results, strict=True), 1):
        cell.update(result, execution_count=count)
    return notebook
