"""Run the tests in .venv-oldest, on the oldest libraries that the package supports."""

import os
import re
import subprocess
import sys
import tomllib
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
LIBRARIES = ("numpy", "scipy", "pandas", "matplotlib", "sympy")
# Colab's ipywidgets, with the front end that can draw it in JupyterLab for the browser tests.
WIDGETS = ("ipywidgets==7.7.1", "jupyterlab_widgets==1.1.*")


def oldest_series() -> list[str]:
    """Return a requirement for the lowest series that pyproject.toml allows of each library."""
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    bounds = dict(re.findall(r"([\w-]+)>=([\d.]+)", " ".join(project["dependencies"])))
    return [f"{name}=={bounds[name]}.*" for name in LIBRARIES]


def main() -> int:
    """Install, and then pass any further words on to pytest."""
    uv, venv = os.environ["UV"], ROOT / ".venv-oldest"
    subprocess.run([uv, "venv", "-q", "--allow-existing", venv], check=True)
    wanted = ["--editable", ".", "--group", "dev", *oldest_series(), *WIDGETS]
    subprocess.run([uv, "pip", "install", "-q", "--python", venv, *wanted], cwd=ROOT, check=True)
    print("Testing with", *oldest_series(), *WIDGETS, flush=True)
    python = venv / ("Scripts" if os.name == "nt" else "bin") / "python"
    command = [str(python), "-m", "pytest", "-n", "auto", "--maxprocesses", "4", *sys.argv[1:]]
    return subprocess.run(command, cwd=ROOT, check=False).returncode


if __name__ == "__main__":
    sys.exit(main())
