"""Finds the marked texts in the source, and keeps the catalogs in step with them."""

import ast
import re
from collections import defaultdict
from functools import cache

from babel.messages.catalog import Catalog
from babel.messages.pofile import read_po, write_po
from jinja2 import Environment
from jinja2.ext import extract_from_ast

from portal.core.files.bundled import TEMPLATES
from portal.core.i18n.catalogs import FOLDER
from portal.core.i18n.languages import ENGLISH, LANGUAGES

ROOT = TEMPLATES.parent
TRANSLATED = [language for language in LANGUAGES if language != ENGLISH]
MARKERS = ("_", "N_", "ngettext", "pgettext")
JINJA = Environment(extensions=["jinja2.ext.i18n"])
HEADER = """\
# Stagedoor in {name}. A language model made these translations, and no native speaker has reviewed them.
# docs/languages.md has the glossary. scripts/translations keeps the list of texts up to date.
msgid ""
msgstr ""
"Language: {language}\\n"
"Content-Type: text/plain; charset=utf-8\\n"
"Plural-Forms: nplurals=2; plural=(n != 1);\\n"

"""


@cache
def parsed_templates():

    return {path: JINJA.parse(path.read_text()) for path in sorted(TEMPLATES.rglob("*.html"))}


@cache
def parsed_modules():
    sources = {path: path.read_text() for path in sorted((ROOT / "portal").rglob("*.py"))}
    return {path: ast.parse(source) for path, source in sources.items()}


def _calls():
    """Python's own parser, as Babel's passes over a call that has an f-string among its values."""
    for path, tree in parsed_modules().items():
        for node in ast.walk(tree):
            if isinstance(node, ast.Call) and getattr(node.func, "id", None) in MARKERS:
                yield path, node.func.id, [each.value if isinstance(each, ast.Constant) else None for each in node.args]
    for path, tree in parsed_templates().items():
        for _line, marker, texts in extract_from_ast(tree, MARKERS):
            yield path, marker, texts if isinstance(texts, tuple) else (texts,)


@cache
def marked():
    """The files that use each (context, text), where a text with a plural is a pair."""
    found = defaultdict(set)
    for path, marker, texts in _calls():
        if texts[0]:
            key = {"ngettext": (None, tuple(texts[:2])), "pgettext": tuple(texts[:2])}.get(marker, (None, texts[0]))
            found[key].add(path.relative_to(ROOT).as_posix())
    for context, text in list(found):
        if isinstance(text, tuple):  # A catalog has one entry for a singular, whether or not it is also used alone.
            found[context, text] |= found.pop((context, text[0]), set())
    return dict(found)


def forms(text):
    return [text] if isinstance(text, str) else list(text)


def read(language):
    """Each (context, text) with its entry."""
    with (FOLDER / f"{language}.po").open("rb") as file:
        return {(entry.context, entry.id): entry for entry in read_po(file, abort_invalid=True) if entry.id}


def translations(language):
    return {key: entry.string for key, entry in read(language).items() if all(forms(entry.string)) and not entry.fuzzy}


def write(language, known):
    """Exactly the marked texts, in the order of the alphabet, with the translations that are known."""
    catalog = Catalog(locale=language)
    for (context, text), files in sorted(marked().items(), key=lambda each: (forms(each[0][1]), each[0][0] or "")):
        blank = "" if isinstance(text, str) else ("", "")
        entry = catalog.add(text, known.get((context, text), blank), [(min(files), None)], context=context)
        entry.flags.clear()
    with (FOLDER / f"{language}.po").open("wb") as file:
        file.write(HEADER.format(name=catalog.locale.english_name, language=language).encode())
        write_po(file, catalog, width=0, omit_header=True)
        file.truncate(file.tell() - 1)


def fault_in(text, translation):
    """Templates take a translation as markup, so it may bring no character of its own that HTML reads."""
    if len(forms(text)) != len(forms(translation)):
        return "has the wrong number of forms"
    for english, translated in zip(forms(text), forms(translation), strict=True):
        if _fixed_parts(english) != _fixed_parts(translated):
            return f"has {_fixed_parts(translated)} instead of {_fixed_parts(english)}"
        if (english[0] == " ", english[-1] == " ") != (translated[0] == " ", translated[-1] == " "):
            return "differs in the space around it"
    return None


def _fixed_parts(text):
    return sorted(re.findall(r"%\(\w+\)[.\d]*[a-z]|%.?|\{\w*\}|</?\w+[^>]*>|`[^`]*`|[<>&\"\n]", text))
