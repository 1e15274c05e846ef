"""What a feature can forget to declare, or declare twice, stops the application or fails here."""

import importlib
import pkgutil
import re
import subprocess
import sys
from pathlib import Path

import flask
import pytest
from sqlalchemy import event

import portal
from portal.api.kit.access import Routes
from portal.app import features
from portal.core.db.database import Model, db
from portal.core.outbox.running import JobKind
from portal.core.wiring import Tables, Wiring, WiringError, declared
from portal.festivals.records import OnDelete
from portal.participants.models import Participant
from portal.web.kit.declarations import JobPage, MenuEntry, Pages, TemplateGlobal
from tests.support.everything import Everything
from tests.support.webhooks import Receiver
from tests.system import wiring_page

ROOT = Path(__file__).parents[2]
TEMPLATES = ROOT / "templates"
TREES = ("portal", "portal/web", "portal/api", "templates", "static/js", "static/css", "tests")
NOT_FEATURES = {
    "portal": {"api", "app", "cli", "demo", "engine", "presets", "translations", "web"},
    "static/js": {"engine"},
    "tests": {"cli", "engine", "presets", "releases", "samples", "support", "system"},
}


def texts(pattern):
    return {path.relative_to(ROOT): path.read_text(encoding="utf-8") for path in ROOT.glob(pattern)}


def has_source(folder):
    return any(path.suffix in (".py", ".js", ".css", ".html") for path in folder.rglob("*"))


def folders_in(tree):
    return {path.name for path in (ROOT / tree).iterdir() if path.is_dir() and has_source(path)}


def every_module():
    return [importlib.import_module(each.name) for each in pkgutil.walk_packages(portal.__path__, "portal.")]


@pytest.mark.parametrize(
    ("first", "second"),
    [
        (JobKind("mail", dict), JobKind("mail", list)),
        (JobPage("mail", "one.html"), JobPage("mail", "other.html")),
        (TemplateGlobal("may", any), TemplateGlobal("may", all)),
        (OnDelete(Participant, print), OnDelete(Participant, print)),
    ],
)
def test_declaring_the_same_thing_twice_names_both_features(first, second):
    with pytest.raises(WiringError, match=r"is declared by shifts, and again by badges"):
        Wiring({"shifts": [first], "badges": [second]})


def test_page_about_the_wiring_is_up_to_date():
    assert wiring_page.PATH.read_text(encoding="utf-8") == wiring_page.page(), "Run scripts/describe-wiring."


def test_every_feature_py_is_listed():
    present = {".".join(path.with_suffix("").parts) for path in texts("portal/**/feature.py")}
    listed = {module for name in features.FEATURES for module in features.modules_of(name)}
    assert present == listed, "Add the feature to portal/app/features.py."


@pytest.mark.parametrize("tree", TREES)
def test_each_folder_of_a_tree_is_named_after_a_feature(tree):
    others = NOT_FEATURES.get(tree, set()) | {"kit"}
    assert folders_in(tree) - others - set(features.FEATURES) == set()


def test_every_feature_has_a_folder_of_tests():
    assert set(features.FEATURES) - folders_in("tests") == set()


def test_every_blueprint_is_declared():
    defined = {each for module in every_module() for each in vars(module).values() if type(each) in _blueprint_types()}
    mounted = {each.blueprint for kind in (Pages, Routes) for each in declared(kind)}
    assert {each.name for each in defined - mounted} == set(), "Declare it as Pages or Routes."


def _blueprint_types():
    return flask.Blueprint, *flask.Blueprint.__subclasses__()


def test_every_module_with_tables_is_declared():
    every_module()
    defining = {mapper.class_.__module__ for mapper in Model.registry.mappers}
    assert defining == {each.module.__name__ for each in declared(Tables)}, "Declare it as Tables."


def test_each_job_page_is_for_a_kind_of_job():
    assert {page.kind for page in declared(JobPage)} <= {kind.name for kind in declared(JobKind)}


@pytest.mark.sqlite_only
def test_menu_leads_to_pages_and_pages_lie_under_the_menu(app):
    assert {page for entry in declared(MenuEntry) for page in entry.endpoints} <= set(app.view_functions)
    assert {each.under for each in declared(Pages)} <= {None, *(entry.title for entry in declared(MenuEntry))}


def test_importing_every_module_attaches_nothing():
    program = """
import importlib, pkgutil, portal
from sqlalchemy import event
from portal.app import features
from portal.core.db.database import DatabaseHook

modules = [importlib.import_module(each.name) for each in pkgutil.walk_packages(portal.__path__, "portal.")]
hooks = [each for module in modules for each in getattr(module, "DECLARATIONS", ()) if type(each) is DatabaseHook]
attached = lambda: {event.contains(hook.target, hook.event, hook.run) for hook in hooks}
print(attached(), end=" ")
features.install()
print(attached())
"""
    ran = subprocess.run([sys.executable, "-c", program], cwd=ROOT, capture_output=True, text=True, check=True)
    assert ran.stdout == "{False} {True}\n"


def test_every_template_that_is_named_exists_and_every_one_is_named():
    sources = texts("portal/**/*.py") | texts("templates/**/*.html")
    named = {name for text in sources.values() for name in re.findall(r"""["'`]([\w/-]+\.html)["'`]""", text)}
    assert named == {path.relative_to(TEMPLATES).as_posix() for path in TEMPLATES.rglob("*.html")}
    assert [path for path, text in sources.items() if "ignore missing" in text] == []


def test_every_script_and_stylesheet_that_is_named_exists():
    sources = texts("portal/**/*.py") | texts("templates/**/*.html")
    named = {name for text in sources.values() for name in re.findall(r"\b((?:js|css)/[\w/-]+\.(?:js|css))\b", text)}
    assert len(named) > 20
    assert [name for name in named if not (ROOT / "static" / name).is_file()] == []


@pytest.mark.sqlite_only
def test_no_template_writes_while_it_is_drawn(app, fest, organiser, monkeypatch):
    monkeypatch.setattr(app.extensions["settings"], "webhook_allow_private", True)
    drawing, drawn, writes = [], set(), []

    def begin(_app, template, **_):
        db.session.flush()
        drawing.append(template.name)

    def end(_app, **_):
        db.session.flush()
        drawn.add(drawing.pop())

    def watch(_connection, _cursor, statement, *_):
        if drawing and statement.lstrip().startswith(("INSERT", "UPDATE", "DELETE")):
            writes.append((drawing[-1], statement))

    with Receiver() as receiver:
        world = Everything(app, fest, receiver.url)
        fest.delete(f"webhooks/{world.hook['id']}")
    newcomer = fest.person("Never Opened")
    pages = (rule for rule in app.url_map.iter_rules() if "GET" in rule.methods and not rule.rule.startswith("/api/"))
    addresses = [f"{fest.pages}/people/{newcomer['id']}", *(world.address(rule, True) for rule in pages)]
    with app.app_context():
        engine = db.engine
    event.listen(engine, "before_cursor_execute", watch)
    try:
        with flask.before_render_template.connected_to(begin, app), flask.template_rendered.connected_to(end, app):
            for address in addresses:
                organiser.client.get(address)
    finally:
        event.remove(engine, "before_cursor_execute", watch)
    assert len(drawn) > 100
    assert writes == []
