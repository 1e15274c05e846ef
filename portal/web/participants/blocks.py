"""The list of blocks, and of those who resemble a blocked person."""

from flask import flash, redirect, render_template, url_for
from flask.typing import ResponseReturnValue

from portal.accounts.permissions import Permission
from portal.core.db.database import db
from portal.core.db.paging import Paging, count, paginate
from portal.core.i18n.translation import _
from portal.festivals.models import Festival
from portal.participants import blocks
from portal.participants.models import Participant
from portal.web.kit.access import pages, requires
from portal.web.kit.forms import read_query

blueprint = pages("blocks")
_MOST_FLAGGED = 50


@blueprint.get("/people/blocks")
@requires(Permission.VIEW_PEOPLE)
def index(festival: Festival) -> ResponseReturnValue:
    orders = {"id": Participant.id, "name": Participant.sort_name}
    page = paginate(blocks.in_force(festival.id), read_query(Paging), orders, default_sort="name")
    flagged = db.session.scalars(blocks.flagged(festival.id).order_by(Participant.id).limit(_MOST_FLAGGED)).all()
    return render_template(
        "participants/blocks/index.html", page=page, flagged=flagged, in_all=count(blocks.flagged(festival.id))
    )


@blueprint.post("/people/blocks/<int:id>/lift")
@requires(Permission.EDIT_PEOPLE)
def lift(festival: Festival, id: int) -> ResponseReturnValue:
    blocks.lift(festival, blocks.get_liftable(festival, id))
    flash(_("Saved."))
    return redirect(url_for(".index"))


def resembled_by(person: Participant) -> Participant | None:
    """Returns the blocked person whom someone resembles, who may be deleted."""
    return db.session.get(Participant, person.resembles_blocked_id) if person.resembles_blocked_id else None
