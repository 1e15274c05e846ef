"""The form in which a message is written."""

import json
from collections.abc import Mapping
from typing import Any

from flask import flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from portal.campaigns import audiences, messages
from portal.campaigns.audiences import Audience
from portal.campaigns.messages import MessageFields
from portal.campaigns.models import Message, MessageStatus
from portal.core.db.database import db
from portal.core.i18n.translation import _
from portal.core.problems import invalid
from portal.directory import search
from portal.directory.filters import PeopleFilter, is_among
from portal.documents import uploads
from portal.festivals.models import Festival
from portal.participants.models import Participant
from portal.requirements.locks import asked_in
from portal.shifts import section_scope
from portal.web.campaigns.choosing import filters_in, filters_in_words
from portal.web.directory.selection import selected_ids
from portal.web.kit.forms import Form, read_query, unflatten

_MOST_PICKED = 50  # More people than this are carried along as one choice.
_FREE_CHANNELS = ("email", "push")


def asked_for() -> dict[str, Any]:
    """Returns the audience that a "Write to…" button has put in the address."""
    lists = {name: values for name in audiences.LISTS if (values := request.args.getlist(name))}
    return lists | read_query(PeopleFilter).chosen()


def selected(festival: Festival) -> dict[str, Any]:
    """Returns the audience of a selection on the list. "All matches" stays a filter, unless it is a search.

    A search can hold a name or a code, which would stay in the message after its person is erased.
    """
    if request.form.get("everyone"):
        wanted = read_query(PeopleFilter)
        if not wanted.q and db.session.scalar(section_scope.people(search.matching(festival, wanted)).limit(1)):
            return wanted.chosen() or {"everyone": True}
    own = section_scope.people(Participant.of(festival.id)).where(is_among(selected_ids(festival)))
    return {"participant_ids": list(db.session.scalars(own.with_only_columns(Participant.id)))}


def free_channels() -> list[str]:
    return [name for name in messages.channel_titles() if name in _FREE_CHANNELS]


def new(festival: Festival, audience: Mapping[str, Any], submitted: bool | None = None) -> ResponseReturnValue:
    picked, kept = _split(audience)
    is_for_work = bool(
        audience.get("shift_ids") or audience.get("zone_ids") or len(picked.get("participant_ids", ())) == 1
    )
    suggested = {"audience": picked, "kept": kept, "channels": free_channels(), "operational": is_for_work}
    if chased := asked_in(festival).get(audience.get("to_chase_for", 0)):
        suggested |= {
            "subject": _("Still to do: %(name)s", name=chased.name),
            "body": _("Hello {first_name},\n\nThis is still open. [Your pass page]({pass_link}) says what to do."),
            "operational": True,
        }
    return _handle(festival, Form(MessageFields, suggested=suggested, submitted=submitted), None)


def edit(festival: Festival, message: Message) -> ResponseReturnValue:
    messages.refuse_once_sent(message)
    picked, kept = _split(message.audience)
    current = MessageFields.model_validate(message).model_copy(update={"audience": Audience.model_construct(**picked)})
    return _handle(festival, Form(MessageFields, current, {"kept": kept}), message)


def _split(audience: Mapping[str, Any]) -> tuple[dict[str, Any], str]:
    """Returns what the picker shows, and the rest as a text that the form carries."""
    kept = filters_in(dict(audience))
    if len(audience.get("participant_ids", ())) > _MOST_PICKED:
        kept["participant_ids"] = audience["participant_ids"]
    picked = {name: value for name, value in audience.items() if name not in kept}
    return picked, json.dumps(kept, separators=(",", ":")) if kept else ""


def _kept(form: Form[MessageFields]) -> dict[str, Any]:
    try:
        kept = dict(json.loads(form.value("kept") or "{}"))
        return kept | {"participant_ids": list(kept.get("participant_ids", ()))}
    except (ValueError, TypeError, RecursionError):
        raise invalid("audience", _("Choose whom it goes to.")) from None


def _read(form: Form[MessageFields]) -> MessageFields:
    entered, kept = unflatten(form.values), _kept(form)
    picked = entered["audience"] if isinstance(entered.get("audience"), dict) else {}
    people = picked.get("participant_ids")
    audience = (
        kept | picked | {"participant_ids": kept["participant_ids"] + (people if isinstance(people, list) else [])}
    )
    return form.read(entered | {"audience": Audience.model_construct().model_dump() | audience})


def _handle(festival: Festival, form: Form[MessageFields], existing: Message | None) -> ResponseReturnValue:
    kept: dict[str, Any] = {}
    with form.catching():
        kept = _kept(form)
        if form.submitted:
            return redirect(url_for("messages.show", id=_save(festival, _read(form), existing).id))
    page = render_template(
        "campaigns/edit.html",
        form=form,
        message=existing,
        kept_people=len(kept.get("participant_ids", ())),
        filtered=filters_in_words(filters) if (filters := filters_in(kept)) else None,
        channels=messages.channel_titles(),
        attachments=messages.attachments_of(existing) if existing else [],
        accept=uploads.accept(),
    )
    return page, form.status


def _save(festival: Festival, fields: MessageFields, existing: Message | None) -> Message:
    files = [upload for file in request.files.getlist("files") if (upload := uploads.receive(file, "files"))]
    was_scheduled = existing is not None and existing.status is MessageStatus.SCHEDULED
    message = messages.save(festival, fields, existing)
    for document_id in list(message.document_ids):
        if str(document_id) in request.form.getlist("detach[]"):
            messages.detach(message, document_id)
    for upload in files:
        messages.attach(festival, message, upload, "files")
    if was_scheduled:
        flash(_("It is a draft again, and goes out only once you confirm it below."), "warning")
    return message
