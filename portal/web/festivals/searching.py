"""The search from anywhere, and the choices of pickers that ask the server."""

from typing import Annotated

from flask import g, jsonify, request
from flask.typing import ResponseReturnValue
from pydantic import BeforeValidator

from portal.accounts.permissions import Permission, current_actor
from portal.core import wiring
from portal.core.fields import Fields, tidy_line
from portal.core.problems import not_found
from portal.credentials.codes import MAX_CODE
from portal.festivals.models import Festival
from portal.web.kit.access import pages, requires
from portal.web.kit.declarations import Hit, SearchSource
from portal.web.kit.forms import read_query
import re
from collections.abc import Iterable
from portal.core.wiring import WiringError

blueprint = pages("search")
_MOST_CHOICES = 30


class Sought(Fields):
    q: Annotated[str, BeforeValidator(lambda text: str(tidy_line(text or ""))[:MAX_CODE])] = ""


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


def _ask(source: SearchSource, festival: Festival, words: str, most: int) -> list[Hit]:
    """Asks a source as its own page would: a section lead is held to their sections unless another role is not."""
    actor = current_actor()
    g.actor = actor.asking_for(source.needs, only_reads=True)
    try:
        return list(source.run(festival, words, most)) if actor.may(source.needs) else []
    finally:
        g.actor = actor
