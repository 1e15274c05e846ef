"""Makes a mail and a PDF of someone's briefing."""

import io
from base64 import b64encode
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from flask import Response, current_app, send_file
from PIL import Image

from portal.badges.qr import qr_png
from portal.badges.typesetting import print_document
from portal.briefings.contents import Contents, Piece
from portal.briefings.models import Briefing
from portal.core import clock, markdown
from portal.core.files import images, storage
from portal.core.files.bundled import STATIC
from portal.core.http.urls import absolute_url, base_url, url_at
from portal.core.i18n import times
from portal.core.i18n.translation import _
from portal.core.mail.letters import Letter
from portal.core.problems import Problem
from portal.documents import documents
from portal.documents.models import Document
from portal.festivals.models import Festival
from portal.information import files
from portal.messaging.branding import Stationery, stationery_of
from portal.participants.models import Participant

_PIXELS_ON_A_PAGE = 2000
_PIXELS_A_MODULE = 6  # Mail programs blur a picture that they enlarge.


def file_route(briefing: Briefing, piece: Piece, file: Document) -> dict[str, Any]:
    """Returns the endpoint that serves a file, with all that its address needs but the token."""
    if piece.is_information:
        return {"endpoint": "information_files.of_person", "file_id": file.id}
    return {"endpoint": "own_briefings.file", "id": briefing.id, "file_id": file.id}


def letter_of(stationery: Stationery, briefing: Briefing, pieces: Sequence[Piece], token: str) -> Letter:
    """Links the files and the PDF. Nothing in it loads from anywhere, so opening the mail tells us nothing."""
    origin = briefing.origin or base_url()

    def file_url(piece: Piece, file: Document) -> str:
        return url_at(origin, token=token, **file_route(briefing, piece, file))

    code = next((each.code for each in pieces if each.code), None)
    page, pdf = (url_at(origin, f"own_briefings.{view}", token=token, id=briefing.id) for view in ("show", "pdf"))
    return Letter(
        briefing.name,
        "\n\n".join(_paragraphs(pieces, file_url)),
        _("Open the briefing"),
        page,
        stationery.festival.name,
        stationery.fields.reply_to,
        *stationery.look,
        body_html=_render("briefings/mail.html", pieces=pieces, file_url=file_url),
        pictures={"code": code_picture(code)} if code else {},
        links=[(_("Download as a PDF"), pdf)],
    )


def previewed(festival: Festival, briefing: Briefing, person: Participant) -> list[Piece]:
    """Returns someone's briefing with neither their code nor their link, so that looking at it opens nothing."""
    pieces = Contents(festival, briefing, [person], clock.now()).pieces(
        person, absolute_url("passes.show", token="sample")
    )
    return [replace(each, code=each.code and "SAMPLE") for each in pieces]


def send_pdf(festival: Festival, briefing: Briefing, person: Participant, pieces: Sequence[Piece]) -> Response:
    """Holds no link to the personal page unless the text asks for one, since a PDF gets passed around."""
    stationery = stationery_of(festival)
    html = _render(
        "briefings/print.html",
        festival=festival,
        briefing=briefing,
        person=person,
        pieces=pieces,
        made=times.long_time(clock.now(), festival.calendar),
        embedded=lambda file: _embedded(documents.path_of(file)) if files.is_shown(file) else None,
        logo=stationery.look.logo and _embedded(storage.path_of(stationery.look.logo)),
    )
    colour = f":root {{ --accent: {stationery.look.colour}; }}"
    pdf = print_document(html, (STATIC / "css/briefings/print.css").read_text() + colour)
    return send_file(io.BytesIO(pdf), download_name="briefing.pdf", as_attachment=True)


def code_picture(code: str) -> str:
    """Returns a code's QR as a PNG in base64."""
    small, png = Image.open(io.BytesIO(qr_png(code))), io.BytesIO()
    small.resize((small.width * _PIXELS_A_MODULE,) * 2, Image.Resampling.NEAREST).save(png, "PNG")
    return b64encode(png.getvalue()).decode()


def _embedded(path: Path | None) -> str | None:
    """Returns a picture as a data address, no larger than a page needs. None if it cannot be read."""
    with suppress(OSError, Problem), path.open("rb") if path else io.BytesIO() as source:
        jpeg = images.as_jpeg(images.read_image(source, _PIXELS_ON_A_PAGE))
        return f"data:image/jpeg;base64,{b64encode(jpeg).decode()}"
    return None


def _paragraphs(pieces: Sequence[Piece], file_url: Callable[[Piece, Document], str]) -> Iterator[str]:
    for piece in pieces:
        if piece.heading:
            yield f"{piece.heading}\n{'-' * min(len(piece.heading), 60)}"
        if piece.text:
            yield markdown.to_text(piece.text, piece.values)
        if piece.code:
            yield _("Your QR code is on the briefing’s page, and in its PDF.")
        for row in piece.rows:
            yield "\n  ".join([f"- {row.title}", *row.lines, *([": ".join(row.action)] if row.action else [])])
        yield from (f"{file.name}:\n{file_url(piece, file)}" for file in piece.files)


def _render(template: str, **values: object) -> str:
    """Needs no request, as a job has none."""
    return current_app.jinja_env.get_template(template).render(values)
