"""Every form is safe to send twice, and safe to send late. A new one that is not fails here."""

import re
from urllib.parse import urlsplit

import pytest
from flask import template_rendered
from sqlalchemy import event

from portal.core.db.database import db
from portal.core.files.bundled import TEMPLATES
from portal.web.kit.forms import Form
from tests.support.accounts import quick_hashes
from tests.support.cast import PASSWORD
from tests.support.every_page import addresses_in, everything_in, page_at
from tests.support.html_forms import forms_in
from tests.support.pages import Visitor

__all__ = ["quick_hashes"]
pytestmark = pytest.mark.sqlite_only

# These end what the other forms need, so they are sent last, in this order.
LAST = ("remove", "revoke", "withdraw", "delete", "erase", "settings.close", "settings.delete", "reset", "join")
SKIPPED = {"languages.choose", "accounts.logout", "account.sign_out_everywhere", "team.leave"}
TYPED = {"email": "new@example.org", "number": "1", "date": "2027-07-16", "time": "12:00", "password": PASSWORD}


def source_of(name):
    """With what it includes, and with `csrf` in place of its own macros that call it."""
    text = re.sub(r'{% include "([^"]+)" %}', lambda found: source_of(found[1]), (TEMPLATES / name).read_text())
    for macro, body in re.findall(r"{% macro (\w+)(.*?){% endmacro", text, re.DOTALL):
        if "csrf(" in body and "<form" not in body:
            text = text.replace(f"{{{{ {macro}(", "{{ csrf(")
    return text


def test_every_form_in_the_templates_has_a_key():
    """Choosing a language needs none: it names the language, so a repeat changes nothing."""
    unprotected = [
        name
        for name in (str(path.relative_to(TEMPLATES)) for path in TEMPLATES.rglob("*.html"))
        for form in re.findall(r"<form\b.*?</form>", source_of(name), re.DOTALL)
        if 'method="post"' in form and not re.search(r"\b(csrf|form_key)\(", form) and "languages.choose" not in form
    ]
    assert unprotected == [], "Put {{ csrf() }} in these forms."


def filled_in(form):
    data = form.filled()
    for control in form.required:
        if not any(data.get(control["name"], ())):
            choices = [each for each in control.get("choices", [control.get("value")]) if each]
            data[control["name"]] = choices[0] if choices else TYPED.get(control.get("type"), "Typed")
    pressed = next((button for button in form.buttons if "formaction" not in button), {})
    return data | ({pressed["name"]: pressed.get("value", "")} if "name" in pressed else {})


@pytest.fixture
def commits(app):
    """The statements of each transaction that has written something. A count of guesses is no change."""
    with app.app_context():
        engine, written, committed = db.engine, [], []

    def note(connection, cursor, statement, *rest):
        if not re.match(r"\s*(SELECT|WITH)", statement) and "attempt_counts" not in statement:
            written.append(statement)

    listeners = {
        "before_cursor_execute": note,
        "commit": lambda connection: (committed.extend(written), written.clear()),
        "rollback": lambda connection: written.clear(),
    }
    for name, listener in listeners.items():
        event.listen(engine, name, listener)
    yield committed
    for name, listener in listeners.items():
        event.remove(engine, name, listener)


@pytest.mark.slow
def test_every_form_on_every_page_acts_once_and_says_what_it_showed(app, fest, owner, monkeypatch, commits):
    routes, forms, wrong, editing = app.url_map.bind(""), {}, [], []

    def note_editing(sender, template, context):
        editing.extend(each for each in context.values() if isinstance(each, Form) and each.edits)

    with everything_in(app, fest, monkeypatch) as world, template_rendered.connected_to(note_editing, app):
        visitor = Visitor(app).sign_in(owner)
        for endpoint, url in addresses_in(app, world):
            editing.clear()
            page = page_at(visitor, url)
            posting = [form for form in forms_in(page.text, page.url) if form.posts] if page else []
            own = [form for form in posting if urlsplit(form.url).path == page.url.path]
            if own and editing and not any("form_shown" in form.filled() for form in own):
                wrong.append(f"{endpoint} edits something: give its form csrf(form)")
            for form in posting:
                if routes.test(path := urlsplit(form.url).path, "POST"):
                    target, arguments = routes.match(path, "POST")
                    forms.setdefault((target, len(arguments)), form)

        acted = set()
        for (target, _count), form in sorted(forms.items(), key=lambda each: [w in each[0][0] for w in LAST[::-1]]):
            if target in SKIPPED:
                continue
            answers, writes = [], []
            for _ in range(2):
                commits.clear()
                answer = visitor.client.post(form.url, data=filled_in(form), follow_redirects=False)
                is_page = "text/html" in answer.headers["Content-Type"]
                answers.append((answer.status_code, answer.headers.get("Location"), is_page and answer.text))
                writes.append(list(commits))
            if answers[0][0] >= 500 or writes[1] or (writes[0] and answers[0] != answers[1]):
                wrong.append(f"{target}: {answers[0][:2]}, then {answers[1][:2]} and {writes[1][:1]}")
            acted |= {target} if writes[0] else set()
    assert not wrong, "\n".join(wrong)
    assert {"person.edit", "rules.edit", "entitlements.give", "tokens.new", "shares.save", "zones.edit"} <= acted
    assert len(acted) > 60
