"""The search from anywhere, and the choices of pickers that ask the server."""

import re
from collections.abc import Iterable, Iterator
from typing import Annotated, NamedTuple

from flask import g, jsonify, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from pydantic import BeforeValidator

from portal.accounts.permissions import Permission, current_actor
from portal.core import wiring
from portal.core.fields import Fields, tidy_line
from portal.core.i18n.folding import fold
from portal.core.i18n.translation import _, translate
from portal.core.problems import not_found
from portal.core.wiring import WiringError
from portal.credentials.codes import MAX_CODE
from portal.festivals.models import Festival
from portal.festivals.read_only import allowed_when_closed
from portal.web.kit import navigation
from portal.web.kit.access import pages, requires
from portal.web.kit.declarations import Hit, SearchSource
from portal.web.kit.forms import Form, read_query
from portal.web.kit.htmx import wants_partial
from portal.web.kit.word_search import best_matches

blueprint = pages("search")
_MOST_CHOICES, _MOST_HITS = 30, 6


class Sought(Fields):
    q: Annotated[str, BeforeValidator(lambda text: str(tidy_line(text or ""))[:MAX_CODE])] = ""


class Found(NamedTuple):
    """What one source has found."""

    title: str
    icon: str
    hits: list[Hit]


@blueprint.route("/search", methods=["GET", "POST"])
@allowed_when_closed
@requires(Permission.VIEW_FESTIVAL)
def index(festival: Festival) -> ResponseReturnValue:
    """Searches every source. The page sends a POST, to keep scanned codes out of addresses and their logs."""
    form = Form(Sought)
    words = form.read().q if form.submitted else read_query(Sought).q
    found = [each for each in _search(festival, words) if each.hits]
    if wants_partial():
        return render_template("festivals/search/_found.html", words=words, found=found)
    if words and len(hits := [hit for each in found for hit in each.hits]) == 1:
        return redirect(hits[0].url)
    return render_template("festivals/search/index.html", words=words, found=found)


@blueprint.get("/search/choices")
@requires(Permission.VIEW_FESTIVAL)
def choices(festival: Festival) -> ResponseReturnValue:
    """Answers a picker with what one source finds."""
    source = wiring.find_declared(SearchSource, request.args.get("source", "people"))
    if source is None:
        raise not_found()
    hits = _ask(source, festival, read_query(Sought).q, _MOST_CHOICES)
    return jsonify([{"value": hit.id, "text": hit.title, "detail": hit.detail} for hit in hits])


def chosen_in(source_name: str, values: Iterable[str]) -> list[tuple[int, str]]:
    """Returns the options that a picker starts with, given the ids that its form holds."""
    source = wiring.find_declared(SearchSource, source_name)
    if source is None or source.titles is None:
        raise WiringError(f"No feature declares a source {source_name!r} for pickers.")
    ids = [int(value) for value in values if re.fullmatch("[0-9]{1,15}", value)]
    return list(source.titles(g.festival, ids)) if ids and current_actor().may(source.needs) else []


def _search(festival: Festival, words: str) -> Iterator[Found]:
    """Pages come first if one starts with the words. With no words there are only the menu's."""
    every = navigation.findable_pages()
    matches = best_matches(words, every, lambda page: page.title)[:_MOST_HITS] if words else every
    hits = [Hit(0, page.title, page.under, url_for(page.endpoint)) for page in matches if words or not page.under]
    own_pages = Found(_("Pages"), "arrow-right", hits)
    come_first = bool(hits) and fold(hits[0].title).startswith(fold(words))
    if come_first:
        yield own_pages
    for source in wiring.declared(SearchSource) if words else ():
        hits = _ask(source, festival, words, _MOST_HITS + 1)
        if len(hits) > _MOST_HITS:
            more = source.endpoint and Hit(0, _("All matches"), "", url_for(source.endpoint, q=words))
            hits[_MOST_HITS:] = [more] if more else []
        yield Found(translate(source.title), source.icon, hits)
    if not come_first:
        yield own_pages


def _ask(source: SearchSource, festival: Festival, words: str, most: int) -> list[Hit]:
    """Asks a source as its own page would: a section lead is held to their sections unless another role is not."""
    actor = current_actor()
    g.actor = actor.asking_for(source.needs, only_reads=True)
    try:
        return list(source.run(festival, words, most)) if actor.may(source.needs) else []
    finally:
        g.actor = actor
