"""The installed commands, outside the checkout."""

import json
import os
import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path

import pytest
from marked_work import SOURCES
from support import LESSONS, ROOT, find_program


def run(*command, cwd):
    done = subprocess.run(list(map(str, command)), cwd=cwd, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_course_and_fit_work_once_installed(source, tmp_path):
    uv, project = os.environ.get("UV") or find_program("uv"), tmp_path / "project"
    for folder in ("asymlearn", "nbs"):
        shutil.copytree(ROOT / folder, project / folder)
    for name in ("pyproject.toml", "README.md", "LICENSE", ".gitignore"):
        shutil.copy(ROOT / name, project)
    if source == "wheel":
        run(uv, "build", cwd=project)  # by way of the source archive
        (requirement,) = (project / "dist").glob("*.whl")
    else:
        git = [find_program("git"), "-c", "user.name=test", "-c", "user.email=test@example.invalid"]
        for words in ("init", "add .", "commit --no-gpg-sign -m snapshot"):
            run(*git, *words.split(), cwd=project)
        requirement = f"git+{project.as_uri()}"

    venv = tmp_path / "venv"
    run(uv, "venv", "--python", sys.executable, venv, cwd=tmp_path)
    run(uv, "pip", "install", "--python", venv, "--no-deps", requirement, cwd=tmp_path)
    project.rename(tmp_path / "gone")
    # Borrow the dependencies. A path added this way does not bring the checkout with it.
    paths = sysconfig.get_paths("venv", vars={"base": venv, "platbase": venv})
    Path(paths["purelib"], "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    command = shutil.which("asymlearn", path=paths["scripts"])

    run(command, "course", "--no-launch", cwd=tmp_path)
    copied = sorted(path.name for path in (tmp_path / "asymlearn-course").iterdir())
    assert copied == [*(lesson.name for lesson in LESSONS), "primer.ipynb"]
    run(command, "assignments", "term", cwd=tmp_path)
    written = sorted((tmp_path / "term" / "source").glob("*/*"))
    assert [path.parts[-2:] for path in written] == [path.parts[-2:] for path in SOURCES]
    data = Path(paths["purelib"], "asymlearn", "data", "wtloss.csv")
    record = json.loads(run(command, "fit", data, "--json", cwd=tmp_path))
    assert record["params"]["alpha"] == pytest.approx(81.37381, abs=1e-5)  # R 4.2.2
