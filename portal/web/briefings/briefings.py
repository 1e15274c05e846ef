"""The list of briefings, and one briefing: its preview, starting it, and who has opened it."""

from flask import flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from portal.accounts.permissions import Permission
from portal.briefings import briefings, receipts, rendering, sending
from portal.briefings.blocks import starters
from portal.briefings.models import Briefing, BriefingStatus
from portal.briefings.receipts import BriefingReceiptQuery
from portal.core import clock
from portal.core.db.database import db
from portal.core.db.paging import count
from portal.core.fields import Fields, Id
from portal.core.i18n.translation import _
from portal.festivals.models import Festival
from portal.participants.models import Group, Participant
from portal.web.kit.access import pages, requires
from portal.web.kit.errors import telling_refusals
from portal.web.kit.forms import Form, read_query

blueprint = pages("briefings")


class PreviewQuery(Fields):
    reader_id: Id | None = None


@blueprint.get("/briefings")
@requires(Permission.SEND_MAIL)
def index(festival: Festival) -> ResponseReturnValue:
    query = briefings.held_back(festival) if "held_back" in request.args else Briefing.of(festival.id)
    listed = db.session.scalars(query.order_by(Briefing.id.desc())).all()
    return render_template(
        "briefings/index.html",
        briefings=[(each, briefings.status_of(festival, each, clock.now())) for each in listed],
        counts=receipts.counts_of([each.id for each in listed]),
        groups=_group_names(festival, *listed),
        starters=starters(),
    )


@blueprint.get("/briefings/<int:id>")
@requires(Permission.SEND_MAIL)
def show(festival: Festival, id: int) -> ResponseReturnValue:
    briefing = Briefing.get(festival.id, id)
    people = sending.audience_of(festival, briefing) if briefing.audience else None
    reader = _reader(festival, briefing)
    return render_template(
        "briefings/show.html",
        briefing=briefing,
        status=briefings.status_of(festival, briefing, clock.now()),
        ends=briefings.window_end(festival, briefing),
        groups=_group_names(festival, briefing),
        size=0 if people is None else count(people),
        unaddressed=0 if people is None else count(people.where(Participant.email.is_(None))),
        due=0 if people is None else count(sending.due(festival, briefing)),
        counts=receipts.counts_of([id])[id],
        page=receipts.find(briefing, read_query(BriefingReceiptQuery)),
        reader=reader,
        reader_form=Form(PreviewQuery, suggested={"reader_id": reader and reader.id}),
        pieces=rendering.previewed(festival, briefing, reader) if reader else [],
        file_url=lambda piece, file: url_for("briefing_editor.file", id=id, file_id=file.id),
    )


@blueprint.get("/briefings/<int:id>/people/<int:reader_id>/preview.pdf")
@requires(Permission.SEND_MAIL)
def preview(festival: Festival, id: int, reader_id: int) -> ResponseReturnValue:
    briefing, reader = Briefing.get(festival.id, id), Participant.get(festival.id, reader_id)
    return rendering.send_pdf(festival, briefing, reader, rendering.previewed(festival, briefing, reader))


@blueprint.post("/briefings/<int:id>/send")
@requires(Permission.SEND_MAIL)
def send(festival: Festival, id: int) -> ResponseReturnValue:
    with telling_refusals():
        sending.start(festival, briefing := Briefing.get_locked(festival.id, id))
        is_early = briefings.status_of(festival, briefing, clock.now()) is BriefingStatus.QUEUED
        flash(_("The briefing is scheduled.") if is_early else _("The briefing has been started."))
    return redirect(url_for(".show", id=id))


@blueprint.post("/briefings/<int:id>/pause")
@requires(Permission.SEND_MAIL)
def pause(festival: Festival, id: int) -> ResponseReturnValue:
    with telling_refusals():
        sending.pause(Briefing.get_locked(festival.id, id))
        flash(_("The briefing is paused. Those who have it keep it."))
    return redirect(url_for(".show", id=id))


def _reader(festival: Festival, briefing: Briefing) -> Participant | None:
    """Returns the one whose briefing is previewed: whoever was chosen, or else the first of its audience."""
    if reader_id := read_query(PreviewQuery).reader_id:
        return Participant.get(festival.id, reader_id)
    among = sending.audience_of(festival, briefing) if briefing.audience else Participant.expected(festival.id)
    return db.session.scalar(among.order_by(Participant.id).limit(1))


def _group_names(festival: Festival, *listed: Briefing) -> dict[int, str]:
    named = Group.of(festival.id).where(Group.id.in_({id_ for each in listed for id_ in briefings.groups_named(each)}))
    return {group.id: group.name for group in db.session.scalars(named)}
