import ast
import re
from html.parser import HTMLParser

import pytest
from jinja2 import nodes

from portal.core.i18n import catalogs as loading
from tests.support import catalogs
from tests.support.catalogs import MARKERS, ROOT, TRANSLATED

WORD = re.compile(r"[A-Za-z]{2}")
PHRASE = re.compile(r"[A-Z][a-z]+( [a-z]+)+")
NOT_SHOWN = re.compile(r'scan$|[\w-]+="')  # A block's class name, and attributes that a macro writes.
SHOWS_ITS_TEXT = {"Problem", "invalid", "conflict", "too_large", "flash", "Letter", "Notice", "Table", "Chart"}


@pytest.mark.parametrize("language", TRANSLATED)
def test_every_text_is_translated_with_its_placeholders_and_none_is_stale(language):
    """Run scripts/translations, and fill in what it adds."""
    entries, marked = catalogs.read(language), catalogs.marked()
    known = {key: entry.string for key, entry in entries.items() if all(catalogs.forms(entry.string))}
    assert len(marked) > 2000
    assert {
        "untranslated": [key for key in marked if key not in known],
        "stale": [key for key in entries if key not in marked],
        "fuzzy": [key for key, entry in entries.items() if entry.fuzzy],
        "faulty": [(key, fault) for key, text in known.items() if (fault := catalogs.fault_in(key[1], text))],
    } == {"untranslated": [], "stale": [], "fuzzy": [], "faulty": []}


@pytest.mark.parametrize(
    "translation", ["%(zahl)s übrig", "übrig", '"%(n)s" übrig', "<b>%(n)s</b>", "%(n)s, 5 % übrig"]
)
def test_changed_placeholder_or_added_markup_is_a_fault(translation):
    assert catalogs.fault_in("%(n)s left", translation)
    assert not catalogs.fault_in("%(n)s left", "noch %(n)s")


class ShownText(HTMLParser):
    def __init__(self):
        super().__init__()
        self.found, self.in_code = [], None

    def handle_starttag(self, tag, attributes):
        self.found += [value for name, value in attributes if name in ("alt", "aria-label", "placeholder", "title")]
        if tag in ("code", "kbd", "pre", "style") or "code" in (dict(attributes).get("class") or "").split():
            self.in_code = tag

    def handle_endtag(self, tag):
        self.in_code = None if tag == self.in_code else self.in_code

    def handle_data(self, data):
        self.found += [] if self.in_code else [data]


def unmarked_in(template):
    shown = ShownText()
    shown.feed(" ".join(node.data for node in template.find_all(nodes.TemplateData)))
    words = [text.strip() for text in shown.found if text and WORD.search(text.replace("Stagedoor", ""))]
    calls = (call for call in template.find_all(nodes.Call) if getattr(call.node, "name", None) in MARKERS)
    marked = {id(argument) for call in calls for argument in call.args}
    texts = (node.value for node in template.find_all(nodes.Const) if id(node) not in marked)
    return [text for text in words + [text for text in texts if PHRASE.match(str(text))] if not NOT_SHOWN.match(text)]


def test_templates_show_no_unmarked_text():
    found = {str(path.relative_to(ROOT)): unmarked_in(tree) for path, tree in catalogs.parsed_templates().items()}
    assert {path: texts for path, texts in found.items() if texts} == {}


def test_unmarked_text_is_found_between_tags_in_attributes_and_in_arguments():
    source = '<p title="Hint">Hello {{ _("Marked text") }}</p>{{ field("name", "Your name") }}<code>ls</code>'
    assert unmarked_in(catalogs.JINJA.parse(source)) == ["Hint", "Hello", "Your name"]


def test_use_cases_and_views_show_no_unmarked_text():
    found = []
    for path, tree in catalogs.parsed_modules().items():
        if path.relative_to(ROOT).parts[1] in ("app", "cli", "demo", "operations"):  # Commands speak English.
            continue
        for call in ast.walk(tree):
            if isinstance(call, ast.Call) and getattr(call.func, "id", None) in SHOWS_ITS_TEXT:
                parts = [
                    part for each in call.args for part in (each.values if type(each) is ast.JoinedStr else [each])
                ]
                texts = [str(part.value) for part in parts if isinstance(part, ast.Constant)]
                found += [(path.name, text) for text in texts if re.search("[a-z] [a-z]", text)]
    assert found == []


def test_catalog_is_compiled_once_again_after_a_change_and_also_where_it_cannot_be_kept(tmp_path, monkeypatch):
    source, header = tmp_path / "de.po", catalogs.HEADER.format(name="German", language="de")
    source.write_text(f'{header}msgid "Yes"\nmsgstr "Jö"\n')
    assert loading.load(source).gettext("Yes") == "Jö"
    with monkeypatch.context() as patch:
        patch.delattr(loading, "_compile")
        assert loading.load(source).gettext("Yes") == "Jö"
    source.write_text(f'{header}msgid "Yes"\nmsgstr "Ja"\n')
    assert loading.load(source).gettext("Yes") == "Ja"
    (tmp_path / "__pycache__").rename(tmp_path / "away")
    (tmp_path / "__pycache__").touch()
    assert loading.load(source).gettext("Yes") == "Ja"
