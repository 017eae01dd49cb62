"""Export nbs/library to asymlearn/, or with --check report any difference from a fresh export."""

import argparse
import re
import shutil
import subprocess
import sys
import tempfile
from importlib.util import resolve_name
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent


def modules(root: Path) -> dict[Path, str]:
    """Return the text of every module that an export is responsible for."""
    return {
        path.relative_to(root): path.read_text(encoding="utf-8")
        for path in (root / "asymlearn").rglob("*.py")
        if path.name not in ("__init__.py", "_modidx.py")
    }


def tidied(path: Path, text: str) -> str:
    """Return a module as if written directly: no marks between cells, and one style of import."""

    def absolute(found: re.Match[str]) -> str:
        return f"from {resolve_name(found[1], '.'.join(path.parent.parts))} import"

    text = re.sub(r"(?m)^from (\.[\w.]*) import", absolute, text)
    text = re.sub(r"(?m)^# %% .*\n", "", text)
    return re.sub(r"(\.\./)+nbs/library/", "nbs/library/", text)


def fresh_export() -> dict[Path, str]:
    """Export into an empty folder, so that a renamed module leaves nothing behind."""
    with tempfile.TemporaryDirectory() as folder:
        scratch = Path(folder)
        shutil.copy(ROOT / "pyproject.toml", scratch)
        shutil.copytree(ROOT / "nbs" / "library", scratch / "nbs" / "library")
        (scratch / "asymlearn").mkdir()
        shutil.copy(ROOT / "asymlearn" / "__init__.py", scratch / "asymlearn")
        subprocess.run(["nbdev-export"], cwd=scratch, check=True)
        for path, text in modules(scratch).items():
            (scratch / path).write_text(tidied(path, text), encoding="utf-8")
        for command in ("check --select I,RUF022 --fix", "format"):
            subprocess.run(["ruff", *command.split(), "-q", "asymlearn"], cwd=scratch, check=True)
        return modules(scratch)


def main() -> int:
    """Bring the package up to date, or list the files that are not."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--check", action="store_true", help="change nothing")
    check = parser.parse_args().check
    fresh, present = fresh_export(), modules(ROOT)
    stale = sorted(path for path in {*fresh, *present} if fresh.get(path) != present.get(path))
    for path in stale:
        if check:
            print(f"{path} differs from a fresh export; run `python dev.py export`")
        elif path in fresh:
            (ROOT / path).parent.mkdir(parents=True, exist_ok=True)
            (ROOT / path).write_text(fresh[path], encoding="utf-8", newline="\n")
            print(f"wrote {path}")
        else:
            (ROOT / path).unlink()
            print(f"removed {path}")
    return 1 if check and stale else 0


if __name__ == "__main__":
    sys.exit(main())
