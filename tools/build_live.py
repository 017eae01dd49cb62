"""Build JupyterLite into the book, with the package's wheel and the students' lessons."""

import json
import os
import shutil
import subprocess
import sys
import tempfile
from importlib.metadata import version
from pathlib import Path

import asymlearn

ROOT = Path(__file__).resolve().parent.parent

# What the package and the kernel need that Pyodide does not bring.
BUNDLED = ("comm", "et_xmlfile", "ipywidgets", "jupyterlab_widgets", "openpyxl")
SETTINGS = {
    # Every wheel comes from this site or from Pyodide, so a name can never fetch a stranger's.
    "litePluginSettings": {
        "@jupyterlite/pyodide-kernel-extension:kernel": {"disablePyPIFallback": True}
    },
    # These come with the development environment, and need a server or another front end.
    "disabledExtensions": [
        "jupyterlab-jupytext",
        "@jupyter/nbgrader",
        "@jupyter-notebook/lab-extension",
    ],
    "exposeAppInBrowser": True,
}
SET_UP = [
    "# Run this cell first. It loads the course into your browser, which takes a minute.\n",
    "%pip install -q asymlearn",
]


def write_lessons(folder: Path) -> None:
    """Write the students' copies, each with a cell that installs the package."""
    for path in asymlearn.course.copy_lessons(folder):
        notebook = json.loads(path.read_text(encoding="utf-8"))
        cell = {"cell_type": "code", "id": "set-up", "metadata": {}, "source": SET_UP}
        notebook["cells"].insert(1, cell | {"outputs": [], "execution_count": None})
        notebook["metadata"]["kernelspec"] = {
            "name": "python",
            "display_name": "Python (Pyodide)",
            "language": "python",
        }
        path.write_text(json.dumps(notebook), encoding="utf-8")


def build(target: Path) -> None:
    """Write the whole application into a folder, replacing any earlier build."""
    with tempfile.TemporaryDirectory() as name:
        source = Path(name)
        write_lessons(source / "files")
        wanted = [str(ROOT), *(f"{package}=={version(package)}" for package in BUNDLED)]
        subprocess.run(
            [sys.executable, "-m", "pip", "wheel", "-q", "--no-deps", "-w", "pypi", *wanted],
            cwd=source,
            check=True,
        )
        (source / "jupyter-lite.json").write_text(
            json.dumps({"jupyter-lite-schema-version": 0, "jupyter-config-data": SETTINGS})
        )
        command = [
            sys.executable,
            "-m",
            "jupyterlite_core",
            "build",
            "--apps=lab",
            "--no-sourcemaps",
            "--output-dir=built",
        ]
        done = subprocess.run(command, cwd=source, capture_output=True, text=True, check=False)
        if done.returncode:
            sys.exit(done.stdout + done.stderr)
        shutil.rmtree(target, ignore_errors=True)
        shutil.copytree(source / "built", target)


if __name__ == "__main__":
    build(ROOT / os.environ.get("QUARTO_PROJECT_OUTPUT_DIR", "_book") / "live")
