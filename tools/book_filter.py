"""Quarto's notebook filter: answer each source notebook with its finished page.

Quarto rewrites a notebook that it executes, so the pages are run apart and kept in .quarto/pages.
This file may be run by any Python, and so uses the standard library only.
"""

import hashlib
import json
import subprocess
import sys
from functools import cache
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
PAGES = ROOT / ".quarto" / "pages"


@cache
def _fingerprint() -> bytes:
    """Return a digest of everything beside a notebook that can change its page."""
    files = [
        *ROOT.glob("asymlearn/**/*.py"),
        *ROOT.glob("asymlearn/**/*.csv"),
        *ROOT.glob("tools/*.py"),
    ]
    return hashlib.sha256(b"".join(path.read_bytes() for path in sorted(files))).digest()


def page_of(notebook: bytes) -> Path:
    """Return where the page of a source notebook is kept."""
    content = json.dumps(json.loads(notebook)).encode()
    if b"library_map" in content:  # the tour is made from these as well
        content += b"".join(
            (ROOT / n).read_bytes() for n in ("_quarto.yml", "docs/architecture.md")
        )
    return PAGES / f"{hashlib.sha256(_fingerprint() + content).hexdigest()}.json"


if __name__ == "__main__":
    page = page_of(sys.stdin.buffer.read())
    if not page.exists():
        command = [sys.executable, "dev.py", "run", "python", "tools/run_notebooks.py"]
        subprocess.run(command, cwd=ROOT, stdout=sys.stderr, check=True)
    sys.stdout.buffer.write(page.read_bytes())
