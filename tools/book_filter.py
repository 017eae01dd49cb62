"""Quarto's notebook filter: answer each source notebook with its finished page.

Quarto rewrites a notebook that it executes, so the pages are made apart and kept in .quarto/pages.
This file may be run by any Python, and so uses the standard library only.
"""

import hashlib
import json
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
PAGES = ROOT / ".quarto" / "pages"


def page_of(notebook: bytes) -> Path:
    """Return where the page of a source notebook is kept."""
    content = json.dumps(json.loads(notebook)).encode()
    return PAGES / f"{hashlib.sha256(content).hexdigest()}.json"


if __name__ == "__main__":
    page = page_of(sys.stdin.buffer.read())
    if not page.exists():  # Quarto reads the titles before it runs its pre-render step
        command = [sys.executable, "dev.py", "run", "python", "tools/make_pages.py"]
        subprocess.run(command, cwd=ROOT, stdout=sys.stderr, check=True)
    sys.stdout.buffer.write(page.read_bytes())
