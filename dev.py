"""Run a project command, after installing what it needs into .venv.

Needs nothing but Python and pip. Words after the command are passed on to it.
"""

import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent

# Each command: what it is for, and the programs it runs in turn.
COMMANDS: dict[str, tuple[str, list[str]]] = {
    "course": ("open the lessons in JupyterLab", ["asymlearn course"]),
    "test": ("run the tests and every notebook", ["pytest -n auto --maxprocesses 4"]),
    "export": ("write asymlearn/ from nbs/library", ["python tools/export.py"]),
    "check": (
        "check the export, the layers, the style and the types",
        [
            "python tools/export.py --check",
            "lint-imports",
            "ruff check",
            "ruff format --check",
            "mypy",
        ],
    ),
    "bench": (
        "time the fitters, a study and the widgets beside their peers",
        [
            f"python tests/benchmarks/{kind}speed.py"
            for kind in ("", "model_", "error_", "study_", "widget_")
        ],
    ),
    "oldest": ("run the tests on the oldest supported libraries", ["python tools/oldest.py"]),
    "released": (
        "check that each release's interface and lessons still work",
        ["python tools/released.py"],
    ),
    "site": ("build the book and its live lessons into _book/", ["quarto render"]),
    "run": ("run any program in the project's environment", [""]),
}


def find_uv() -> str:
    """Return the path of uv, installing a private copy if the machine has none."""
    private = ROOT / ".uv"
    search = os.pathsep.join([*os.get_exec_path(), str(private / "bin"), str(private / "Scripts")])
    if shutil.which("uv", path=search) is None:
        print("Installing uv into .uv (first run only)", flush=True)
        pip = [sys.executable, "-m", "pip", "install", "--quiet", "--upgrade"]
        # pip's own settings may name another place, as in the Microsoft Store's Python.
        place = ["--target", str(private), "--no-user", "--prefix="]
        environment = os.environ | {"PIP_REQUIRE_VIRTUALENV": "false"}
        subprocess.run([*pip, *place, "uv>=0.8"], env=environment, check=False)
    return shutil.which("uv", path=search) or sys.exit("pip could not install uv; see above.")


def run_to_end(command: list[str], folder: Path | None, *, server: bool) -> int:
    """Run a program and return its exit status, never leaving before it does.

    A request to end is passed on. Ctrl-C reaches the program from the terminal, and may mean
    something else to it; but to a server it means stop, however it was sent.
    """
    child = subprocess.Popen(command, cwd=folder)

    def pass_on(number: int, _: object) -> None:
        # On Windows, terminate would kill uv outright and so abandon its child.
        if os.name == "posix" and (server or number != signal.SIGINT):
            child.terminate()

    ends = [getattr(signal, name, None) for name in ("SIGINT", "SIGTERM", "SIGHUP")]
    heeded = [end for end in ends if end and signal.getsignal(end) != signal.SIG_IGN]
    before = {end: signal.signal(end, pass_on) for end in heeded}
    status = child.wait()
    for end, handler in before.items():
        signal.signal(end, handler)
    return status if status >= 0 else 128 - status


def main(words: list[str]) -> int:
    """Run the command named by the first word and return its exit status."""
    if not words or words[0] not in COMMANDS:
        print("usage: python dev.py COMMAND [ARGUMENTS]\n")
        for name, (purpose, _) in COMMANDS.items():
            print(f"  {name:10}{purpose}")
        return 0 if words in ([], ["-h"], ["--help"]) else 2
    name, *extra = words
    uv = [find_uv(), "run", "--project", str(ROOT)]
    if name == "course":
        uv.append("--no-dev")
    if name == "site" and shutil.which("quarto") is None:
        uv += ["--group", "site"]
    # A folder or file that the user names is relative to where they stand.
    folder = None if name in ("course", "run") else ROOT
    for program in COMMANDS[name][1]:
        status = run_to_end([*uv, *program.split(), *extra], folder, server=name == "course")
        if status:
            return status
    return 0


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(130)
