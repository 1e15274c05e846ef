"""A festival's messages: the list, a draft with its reach, and one that has gone out with who has read it."""

import base64
from collections.abc import Callable

from flask import flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from pydantic import Field

from portal.accounts.permissions import Permission, current_actor
from portal.campaigns import emergencies, messages, reach, receipts, sending
from portal.campaigns.models import Message
from portal.campaigns.wording import Author
from portal.core import clock
from portal.core.db.paging import count
from portal.core.fields import Fields
from portal.core.http.body_limits import takes_up_to
from portal.core.i18n.translation import _, ngettext
from portal.core.mail import queueing
from portal.core.problems import not_found
from portal.documents import documents, uploads
from portal.festivals.models import Festival
from portal.festivals.read_only import allowed_when_closed
from portal.messaging import sms_segments, twilio
from portal.passes import pass_links
from portal.web.campaigns import choosing, composing
from portal.web.kit.access import pages, requires
from portal.web.kit.errors import back_or, telling_refusals
from portal.web.kit.forms import Form, read_query
from portal.web.kit.mailed import flash_on_its_way
from portal.web.messaging.mail import PREVIEW_POLICY

blueprint = pages("messages")
MAY_WRITE = Permission.MESSAGE_SECTION_PEOPLE


class SampleQuery(Fields):
    place: int = Field(0, ge=0, le=10_000_000)


@blueprint.get("/messages")
@requires(MAY_WRITE)
def index(festival: Festival) -> ResponseReturnValue:
    query = read_query(messages.MessageQuery)
    page = messages.find_messages(festival, query)
    return render_template(
        "campaigns/index.html",
        query=query,
        page=page,
        counts=receipts.count_answers([each.id for each in page.rows]),
        status_of=sending.status_of,
        in_words=choosing.in_words,
        emergencies=emergencies.standing(festival) if current_actor().section_ids is None else [],
    )


@blueprint.route("/messages/new", methods=["GET", "POST"])
@takes_up_to(uploads.MAX_REQUEST_BYTES)
@requires(MAY_WRITE)
def new(festival: Festival) -> ResponseReturnValue:
    return composing.new(festival, composing.asked_for())


@blueprint.post("/people/selected/write")
@requires(MAY_WRITE)
def to_selected(festival: Festival) -> ResponseReturnValue:
    return composing.new(festival, composing.selected(festival), submitted=False)


@blueprint.route("/messages/<int:id>/edit", methods=["GET", "POST"])
@takes_up_to(uploads.MAX_REQUEST_BYTES)
@requires(MAY_WRITE)
def edit(festival: Festival, id: int) -> ResponseReturnValue:
    return composing.edit(festival, messages.get_message(festival, id))


@blueprint.get("/messages/<int:id>")
@requires(MAY_WRITE)
def show(festival: Festival, id: int) -> ResponseReturnValue:
    message = messages.get_message(festival, id)
    shared = {
        "message": message,
        "status": sending.status_of(message),
        "to": choosing.in_words(message),
        "filters": choosing.filters_in(message.audience),
        "attachments": messages.attachments_of(message),
        "channel_title": messages.channel_title,
        "now": clock.now(),
    }
    if message.is_editable:
        return render_template("campaigns/draft.html", **shared, **_before_sending(festival, message))
    query = read_query(receipts.ReceiptQuery)
    page = receipts.find_receipts(message, query, default_sort="name")
    return render_template(
        "campaigns/show.html",
        **shared,
        query=query,
        page=page,
        lines=receipts.lines_of(message, page.rows),
        counts=receipts.count_answers([id])[id],
        by_channel=receipts.count_by_channel(message),
    )


def _before_sending(festival: Festival, message: Message) -> dict[str, object]:
    found = reach.reach_of(festival, message)
    place = min(read_query(SampleQuery).place, max(0, found.recipients - 1))
    reader, author = reach.find_sample(festival, message, place=place), Author(festival, message)
    sms = reader and twilio.SMS.name in found.channels and twilio.sms_text(author.outgoing(reader, twilio.SMS.name))
    person_id = message.participant_id
    return {
        "reach": found,
        "place": place,
        "reader": reader,
        "letter": reader and author.letter(reader),
        "sms": sms,
        "segments": sms and sms_segments.segments_of(sms),
        "shared_with": person_id and pass_links.shared_with(festival.id, [person_id]).get(person_id),
        "version": messages.version_of(message),
    }


@blueprint.get("/messages/<int:id>/mail")
@requires(MAY_WRITE)
def mail(festival: Festival, id: int) -> ResponseReturnValue:
    message = messages.get_message(festival, id)
    if (reader := reach.find_sample(festival, message, place=read_query(SampleQuery).place)) is None:
        raise not_found()
    letter = Author(festival, message).letter(reader)
    logo = letter.logo_png()
    html = letter.html(f"data:image/png;base64,{base64.b64encode(logo).decode()}" if logo else None)
    return html, {"Content-Security-Policy": PREVIEW_POLICY}


@blueprint.get("/messages/<int:id>/files/<int:document_id>")
@requires(MAY_WRITE)
def file(festival: Festival, id: int, document_id: int) -> ResponseReturnValue:
    return documents.send(messages.get_attachment(messages.get_message(festival, id), document_id))


def _acting(festival: Festival, id: int, act: Callable[[Message], None]) -> ResponseReturnValue:
    message = messages.get_message(festival, id)
    with telling_refusals():
        act(message)
    return redirect(url_for(".show", id=id))


@blueprint.post("/messages/<int:id>/test")
@requires(MAY_WRITE)
def test(festival: Festival, id: int) -> ResponseReturnValue:
    def act(message: Message) -> None:
        went = reach.send_test(festival, message, current_actor().user_id, Form(reach.TestMessageFields).read())
        if not queueing.can_send():
            flash(_("No mail server is set up, so the test mail is only in the mail log."), "warning")
            went = went[1:]
        if went:
            flash_on_its_way(_("The test is on its way to %(addresses)s.", addresses=", ".join(went)))

    return _acting(festival, id, act)


@blueprint.post("/messages/<int:id>/send")
@requires(MAY_WRITE)
def send(festival: Festival, id: int) -> ResponseReturnValue:
    def act(message: Message) -> None:
        sending.send(festival, message, request.form.get("version"))

    return _acting(festival, id, act)


@blueprint.post("/messages/<int:id>/pause")
@allowed_when_closed
@requires(MAY_WRITE)
def pause(festival: Festival, id: int) -> ResponseReturnValue:
    return _acting(festival, id, sending.pause)


@blueprint.post("/messages/<int:id>/cancel")
@allowed_when_closed
@requires(MAY_WRITE)
def cancel(festival: Festival, id: int) -> ResponseReturnValue:
    return _acting(festival, id, sending.cancel)


@blueprint.post("/messages/<int:id>/remind")
@requires(MAY_WRITE)
def remind(festival: Festival, id: int) -> ResponseReturnValue:
    def act(message: Message) -> None:
        before = messages.locked(message).round
        is_started = sending.remind(message) is not None
        if message.round > before:
            rest = count(receipts.the_rest(message))
            flash(
                ngettext(
                    "Reminding %(num)d person, where there is an address.",
                    "Reminding %(num)d people, where there is an address.",
                    rest,
                )
            )
        else:
            flash(
                _("It has only just been sent. Wait a minute.") if is_started else _("Nobody is left to remind."),
                "warning",
            )

    return _acting(festival, id, act)


@blueprint.post("/messages/<int:id>/end")
@allowed_when_closed
@requires(MAY_WRITE)
def end(festival: Festival, id: int) -> ResponseReturnValue:
    sending.end_alert(messages.get_message(festival, id))
    flash(_("The emergency is taken off the scan pages."))
    return back_or(url_for(".show", id=id))


@blueprint.post("/messages/<int:id>/delete")
@requires(MAY_WRITE)
def delete(festival: Festival, id: int) -> ResponseReturnValue:
    with telling_refusals():
        messages.delete(messages.locked(messages.get_message(festival, id)))
        flash(_("Deleted."))
    return redirect(url_for(".index"))
