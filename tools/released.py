"""Check that what was released still works: its public interface, and its lessons.

Students hold copies of the lessons, and programs call the interface, long after a release.
"""

import argparse
import io
import json
import os
import subprocess
import sys
import tempfile
import zipfile
from collections.abc import Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import nbformat
from interface import Interface, breakages
from jupyter_client.kernelspec import KernelSpecManager
from nbclient import NotebookClient

ROOT = Path(__file__).resolve().parent.parent

# The commit of every release. Add to this list, and never take from it.
RELEASES = ["62dad29"]


def unpack(commit: str, folder: Path) -> None:
    """Write a commit's package and lessons into a folder."""
    command = ["git", "archive", "--format=zip", commit, "asymlearn", "nbs/course"]
    try:
        archive = subprocess.run(command, cwd=ROOT, capture_output=True, check=True).stdout
    except FileNotFoundError:
        sys.exit("The releases are read from the history, so git must be installed.")
    except subprocess.CalledProcessError as error:
        sys.exit(
            f"Release {commit} is not in this checkout's history. Use a full clone, or run "
            f"`git fetch --unshallow`.\ngit said: {error.stderr.decode(errors='replace').strip()}"
        )
    zipfile.ZipFile(io.BytesIO(archive)).extractall(folder)


def interface_in(folder: Path, *, promised: bool = False) -> Interface:
    """Return the interface of the package in a folder, which is imported in a process apart."""
    command = [sys.executable, str(ROOT / "tools" / "interface.py"), *["--promised"] * promised]
    done = subprocess.run(command, cwd=folder, stdout=subprocess.PIPE, check=False)
    if done.returncode:
        sys.exit(f"The package in {folder} could not be read; see above.")
    found: Interface = json.loads(done.stdout)
    return found


def lesson_faults(lessons: Iterable[Path]) -> Iterator[str]:
    """Run solved lessons on today's package, and yield each error and each unhappy check.

    They share one kernel, wiped between them, since starting one takes as long as many a lesson.
    """
    cells = []
    for path in lessons:
        own = [cell for cell in nbformat.read(path, 4).cells if cell.cell_type == "code"]
        if not any("check" in cell.metadata.get("tags", []) for cell in own):
            yield f"{path.name}: has no checks"
        for number, cell in enumerate([nbformat.v4.new_code_cell("%reset -f"), *own]):
            cell.pop("id", None)
            cell.metadata["place"] = f"{path.name}, code cell {number}"
            cells.append(cell)
    notebook = nbformat.NotebookNode(cells=cells, metadata=nbformat.NotebookNode())
    client = NotebookClient(notebook, kernel_name="python3", timeout=600, allow_errors=True)
    # With no folders to look in, python3 is this Python.
    client.create_kernel_manager().kernel_spec_manager = KernelSpecManager(kernel_dirs=[])
    with tempfile.TemporaryDirectory() as folder:
        client.execute(cwd=folder)
    for cell in cells:
        errors = [f"{out.ename}: {out.evalue}" for out in cell.outputs if "ename" in out]
        said = [out.data.get("text/plain") for out in cell.outputs if "data" in out]
        if errors:
            yield f"{cell.metadata['place']}: {errors[0]}"
        elif "check" in cell.metadata.get("tags", []) and said[-1:] != ["Correct."]:
            yield f"{cell.metadata['place']}: the check says {said[-1] if said else 'nothing'}"


def faults_in_parallel(lessons: list[Path]) -> list[str]:
    """Deal the lessons out to a kernel for each core, up to four, and return all their faults."""
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    count = min(os.cpu_count() or 1, 4)
    with ThreadPoolExecutor(count) as pool:
        shares = pool.map(lambda i: list(lesson_faults(lessons[i::count])), range(count))
        return [fault for share in shares for fault in share]


def report(subject: str, faults: Iterable[str]) -> bool:
    """Print the faults, and return whether there were none."""
    lines = [f"  {fault}" for fault in faults]
    print(f"{subject}: {'BROKEN' if lines else 'kept'}", *lines, sep="\n", flush=True)
    return not lines


def main() -> int:
    """Check every release, and return 1 if any promise is broken."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--no-lessons", action="store_true", help="compare the interface only")
    arguments, today, kept = parser.parse_args(), interface_in(ROOT), True
    for commit in RELEASES:
        with tempfile.TemporaryDirectory() as name:
            folder = Path(name)
            unpack(commit, folder)
            promised = interface_in(folder, promised=True)
            kept &= report(f"The interface of {commit}", breakages(promised, today))
            if not arguments.no_lessons:
                lessons = sorted((folder / "nbs" / "course").glob("*.ipynb"))
                faults = faults_in_parallel(lessons)
                kept &= report(f"The {len(lessons)} lessons of {commit}", faults)
    return 0 if kept else 1


if __name__ == "__main__":
    sys.exit(main())
