"""What a program written against a release depends on stays where it is."""

import importlib
import json
import runpy
from pathlib import Path

import pytest

from portal.credentials.codes import hash_code
from tests.releases import pinning

pytestmark = pytest.mark.sqlite_only

ROOT = Path(__file__).parents[2]


def test_nothing_that_is_pinned_has_gone_or_changed(app):
    assert sorted(pinning.pinned() - pinning.present(app) - pinning.migrations()) == []


def test_everything_new_is_pinned(app):
    assert sorted(pinning.present(app) - pinning.pinned()) == [], "Run scripts/pin."


def test_committed_description_of_the_api_is_the_one_that_is_served(owner):
    committed = json.loads((ROOT / "docs/openapi.json").read_text())
    assert owner.get("openapi.json") == committed, "If the change is meant, run scripts/describe-api."


def test_code_hashes_as_it_did_when_the_first_badge_was_printed():
    assert (
        hash_code("pepper", " BCDF-001É\n").hex() == "cf74998c8369ecd53129d76c062f881d91631bdfe5237e6fdd44f7f1187b924a"
    )


@pytest.mark.parametrize(
    "name", ["portal.app.create_app", "portal.jobs.runner.run_job", "portal.webhooks.sender.start"]
)
def test_public_function_keeps_its_import_path(name):
    module, _, function = name.rpartition(".")
    assert callable(getattr(importlib.import_module(module), function))


def test_wsgi_py_offers_an_application(tmp_path, monkeypatch):
    monkeypatch.setenv("STAGEDOOR_DATA_DIR", str(tmp_path))
    app = runpy.run_path(str(ROOT / "wsgi.py"))["app"]
    assert app.test_client().get("/api/v1/festivals").status_code == 401
