"""The scripts that no other test runs must follow when code moves."""

import importlib
import pkgutil
import re
from pathlib import Path

import benchmarks

ROOT = Path(__file__).parents[2]


def test_what_scripts_and_the_dockerfile_import_exists():
    files = [path for folder in ("scripts", "scripts/deploy") for path in (ROOT / folder).iterdir() if path.is_file()]
    pattern = r"from (?:portal|tests)\.[\w.]+ import \w+(?:, \w+)*"
    statements = {found for path in files for found in re.findall(pattern, path.read_text(encoding="utf-8"))}
    assert "from portal.app import create_app" in statements
    for statement in statements:
        exec(statement, {})


def test_what_the_benchmarks_import_exists():
    names = [each.name for each in pkgutil.walk_packages(benchmarks.__path__, "benchmarks.")]
    assert "benchmarks.rows.scans" in names
    for name in names:
        if not name.endswith("__main__"):  # Importing one of those runs it.
            importlib.import_module(name)
