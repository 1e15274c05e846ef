"""Someone's briefings, under their personal page."""

from typing import Any

from flask import request, url_for
from flask.typing import ResponseReturnValue

from portal.accounts.guard import public
from portal.briefings import receipts, rendering
from portal.briefings.blocks import BlockType
from portal.briefings.briefings import blocks_of
from portal.briefings.contents import Contents, Piece
from portal.briefings.models import Briefing
from portal.core.http.urls import absolute_url
from portal.core.problems import not_found
from portal.core.security.rate_limits import count_attempt
from portal.documents import documents
from portal.information import files
from portal.web.kit.secret_pages import secret_pages
from portal.web.passes.cards import PersonalPage, open_page, render_page

blueprint = secret_pages("own_briefings")
_PDFS_A_MINUTE = 6


def card(page: PersonalPage) -> dict[str, Any] | None:
    """Lists the person's briefings."""
    theirs = receipts.of_person(page.person)
    return {"briefings": theirs, "waiting": sum(not receipt.opened_at for _, receipt in theirs)} if theirs else None


@blueprint.get("/pass/<token>/briefings/<int:id>")
@public
def show(token: str, id: int) -> ResponseReturnValue:
    page = open_page(token)
    briefing, receipt = receipts.get_own(page.person, id)
    html = render_page(
        "briefings/own.html",
        page,
        briefing=briefing,
        pieces=_pieces(page, briefing),
        file_url=lambda piece, file: url_for(token=token, **rendering.file_route(briefing, piece, file)),
    )
    if _is_read(page):
        receipts.note_opened(receipt)
    return html


@blueprint.get("/pass/<token>/briefings/<int:id>/briefing.pdf")
@public
def pdf(token: str, id: int) -> ResponseReturnValue:
    page = open_page(token)
    briefing, receipt = receipts.get_own(page.person, id)
    count_attempt({f"briefing {page.person.uuid}": _PDFS_A_MINUTE})
    response = rendering.send_pdf(page.festival, briefing, page.person, _pieces(page, briefing))
    if _is_read(page):
        receipts.note_downloaded(receipt)
    return response


@blueprint.get("/pass/<token>/briefings/<int:id>/files/<int:file_id>")
@public
def file(token: str, id: int, file_id: int) -> ResponseReturnValue:
    briefing, _receipt = receipts.get_own(open_page(token).person, id)
    if all(block.type is not BlockType.FILES for block in blocks_of(briefing)):
        raise not_found()
    return documents.send(files.get(briefing, file_id))


def _pieces(page: PersonalPage, briefing: Briefing) -> list[Piece]:
    own_url = absolute_url("passes.show", token=page.token)
    return Contents(page.festival, briefing, [page.person], page.now).pieces(page.person, own_url)


def _is_read(page: PersonalPage) -> bool:
    """Tells a reader from a browser that fetches ahead, and from the personal page when it keeps a copy."""
    is_fetched_ahead = any(name in request.headers for name in ("Sec-Purpose", "Purpose", "X-Purpose"))
    return request.method == "GET" and not is_fetched_ahead and not page.festival.is_closed
