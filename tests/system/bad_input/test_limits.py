import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

from tests.support.past_limits import CASES, SECONDS_EACH


@pytest.mark.slow
def test_input_past_each_limit_is_refused_by_name_under_a_cap_on_memory_and_time(tmp_path):
    child = subprocess.run(
        [sys.executable, "-m", "tests.support.past_limits", tmp_path],
        cwd=Path(__file__).parents[3],
        env=os.environ | {"MALLOC_ARENA_MAX": "2"},  # Each arena counts as 64 MB, used or not.
        capture_output=True,
        text=True,
    )
    answers = [json.loads(line) for line in child.stdout.splitlines()]
    assert [name for name, *_ in answers] == list(CASES), (child.returncode, child.stderr)
    wrong = [
        (name, status, text, seconds)
        for name, status, text, seconds in answers
        if status != CASES[name][0] or CASES[name][1] not in text or seconds > SECONDS_EACH
    ]
    assert wrong == []
