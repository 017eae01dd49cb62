"""Every size has a limit, which is stated, and refused before any memory or time is spent."""

import json
import subprocess
import sys

import pytest
from support import ROOT

from asymlearn._base.input.limits import Limit


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces a cap on memory")
def test_every_oversized_call_is_refused():
    script = ROOT / "tests" / "helpers" / "oversized.py"
    done = subprocess.run([sys.executable, script], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    outcomes = json.loads(done.stdout)
    assert len(outcomes) > 150
    assert {call: result for call, result in outcomes.items() if result != "refused"} == {}


@pytest.mark.parametrize("limit", Limit, ids=lambda limit: limit.name)
def test_the_table_of_limits_is_true(limit):
    table = (ROOT / "docs" / "limits.md").read_text(encoding="utf-8")
    assert f"| {limit.subject} | {limit.most:,} |" in table
