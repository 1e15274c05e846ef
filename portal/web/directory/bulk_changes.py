"""Changing the selected people: their type, a field, their days, a group, a block or an item.

Each form says how many it will change, and counts again while it is being filled in.
"""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, TypeVar

from flask import flash, render_template, request
from flask.typing import ResponseReturnValue

from portal.accounts.permissions import Permission
from portal.core.db.database import db
from portal.core.fields import Fields, Id, Line, Name, Note
from portal.core.i18n.translation import _, ngettext
from portal.core.problems import Problem, invalid
from portal.core.validation import validate
from portal.days import bulk_days
from portal.directory import field_attributes
from portal.engine.enums import ParticipantType
from portal.entitlements import bulk_revoking, listing
from portal.entitlements.bulk_revoking import RevokeFields
from portal.entitlements.models import Item
from portal.extra_fields import definitions
from portal.festivals.models import Festival
from portal.participants import blocks, bulk
from portal.participants.bulk import BulkFields
from portal.participants.fields import ChoosesType
from portal.participants.models import Group, Participant
from portal.web.directory.selection import back_to_the_list, selected_ids
from portal.web.kit.access import pages, requires
from portal.web.kit.forms import Form
from portal.web.kit.htmx import wants_partial

blueprint = pages("bulk_changes")

F = TypeVar("F", bound=Fields)
_NAMES_SHOWN = 5
_DETAILS = ("affiliation", "role", "notes")
_NEW_FIELD = "new"


class TypeChoice(ChoosesType):
    participant_type: ParticipantType | None = None
    crowd_type_id: Id | None = None


class FieldChoice(Fields):
    what: Name
    title: Line = None
    value: Note = None
    values: list[Name] | None = None
    empty: bool = False


class GroupChoice(Fields):
    group_id: Id
    remove: bool = False


class ItemChoice(Fields):
    entitlement_item_id: Id


@blueprint.post("/people/selected/type")
@requires(Permission.MANAGE_PEOPLE)
def change_type(festival: Festival) -> ResponseReturnValue:
    def asked(choice: TypeChoice) -> dict[str, Any]:
        if not (choice.participant_type or choice.crowd_type_id):
            raise invalid("participant_type", _("This is required."))
        return {"set": choice.model_dump(exclude_none=True) | {"crowd_type_id": choice.crowd_type_id}}

    return _change(festival, "directory/bulk_changes/type.html", TypeChoice, asked)


@blueprint.post("/people/selected/field")
@requires(Permission.MANAGE_PEOPLE)
def change_field(festival: Festival) -> ResponseReturnValue:
    def asked(choice: FieldChoice) -> dict[str, Any]:
        value = None if choice.empty else choice.values or choice.value
        if value is None and not choice.empty:
            raise invalid("value", _("Enter a value, or choose to empty the field."))
        if choice.what in _DETAILS:
            return {"set": {choice.what: value}}
        if not (label := choice.title if choice.what == _NEW_FIELD else field_attributes.label_in(choice.what)):
            raise invalid("title", _("This is required."))
        return {"set": {"fields": {label: value}}}

    definition = definitions.of_festival(festival).find(field_attributes.label_in(request.form.get("what", "")))
    extras = [(each.key, each.title) for each in field_attributes.of_extra_fields(festival)]
    return _change(
        festival, "directory/bulk_changes/field.html", FieldChoice, asked, definition=definition, extras=extras
    )


@blueprint.post("/people/selected/days")
@requires(Permission.MANAGE_PEOPLE)
def change_days(festival: Festival) -> ResponseReturnValue:
    ids = selected_ids(festival)

    def run(choice: bulk_days.DaysChange) -> str:
        return _changed(bulk_days.change(festival, ids, choice))

    return _step(
        festival,
        "directory/bulk_changes/days.html",
        bulk_days.DaysChange,
        ids,
        lambda it: bulk_days.who_would_change(festival, ids, it),
        run,
    )


@blueprint.post("/people/selected/group")
@requires(Permission.MANAGE_PEOPLE)
def join_group(festival: Festival) -> ResponseReturnValue:
    return _change_group(festival, leaves=False)


@blueprint.post("/people/selected/leave")
@requires(Permission.MANAGE_PEOPLE)
def leave_group(festival: Festival) -> ResponseReturnValue:
    return _change_group(festival, leaves=True)


@blueprint.post("/people/selected/block")
@requires(Permission.MANAGE_PEOPLE)
def block(festival: Festival) -> ResponseReturnValue:
    def asked(choice: blocks.BlockFields) -> dict[str, Any]:
        blocks.check(choice)
        return {"block": choice}

    return _change(festival, "directory/bulk_changes/block.html", blocks.BlockFields, asked)


@blueprint.post("/people/selected/unblock")
@requires(Permission.MANAGE_PEOPLE)
def unblock(festival: Festival) -> ResponseReturnValue:
    return _change(
        festival, "directory/bulk_changes/unblock.html", Fields, lambda _nothing: {"set": {"status": "active"}}
    )


@blueprint.post("/people/selected/revoke")
@requires(Permission.MANAGE_ENTITLEMENTS)
def revoke(festival: Festival) -> ResponseReturnValue:
    ids = selected_ids(festival)

    def fields_for(choice: ItemChoice) -> RevokeFields:
        return RevokeFields(participant_ids=ids, entitlement_item_id=choice.entitlement_item_id)

    def run(choice: ItemChoice) -> str:
        people = bulk_revoking.revoke(festival, fields_for(choice))
        return ngettext("Revoked from %(num)d person.", "Revoked from %(num)d people.", people)

    held = {item.id for items in listing.items_held(festival, ids).values() for item in items}
    items = [item for item in Item.all_of(festival.id, Item.name) if item.id in held]
    return _step(
        festival,
        "directory/bulk_changes/revoke.html",
        ItemChoice,
        ids,
        lambda it: bulk_revoking.holders_among(festival, fields_for(it)),
        run,
        items=items,
    )


def _change_group(festival: Festival, leaves: bool) -> ResponseReturnValue:
    def asked(choice: GroupChoice) -> dict[str, Any]:
        group = Group.referenced(festival.id, choice.group_id, "group_id")
        return {"remove_group_ids" if leaves or choice.remove else "add_group_ids": [group.id]}

    groups = Group.all_of(festival.id, Group.name_key)
    return _change(festival, "directory/bulk_changes/group.html", GroupChoice, asked, groups=groups, leaves=leaves)


def _change(
    festival: Festival, template: str, choice: type[F], asked: Callable[[F], Mapping[str, Any]], **shown: Any
) -> ResponseReturnValue:
    ids = selected_ids(festival)

    def fields_for(chosen: F) -> BulkFields:
        return validate(BulkFields, {"participant_ids": ids, **asked(chosen)})

    def run(chosen: F) -> str:
        return _changed(bulk.change(festival, fields_for(chosen)))

    return _step(
        festival, template, choice, ids, lambda it: bulk.who_would_change(festival, fields_for(it)), run, **shown
    )


def _changed(people: int) -> str:
    if not people:
        return _("Nobody was changed, as they were like that already.")
    return ngettext("%(num)d person was changed.", "%(num)d people were changed.", people)


def _step(
    festival: Festival,
    template: str,
    choice: type[F],
    ids: Sequence[int],
    touches: Callable[[F], Sequence[int]],
    run: Callable[[F], str],
    **shown: Any,
) -> ResponseReturnValue:
    """Shows the form with its count, or carries it out. What HTMX sends only asks for the count."""
    form = Form(choice, submitted="confirmed" in request.form)
    if form.submitted and not wants_partial():
        with form.catching():
            flash(run(form.read()))
            return back_to_the_list()
    try:
        touched: Sequence[int] | None = touches(form.read())
    except Problem:  # It is not filled in yet.
        touched = None
    first = Participant.of(festival.id).where(Participant.id.in_((ids if touched is None else touched)[:_NAMES_SHOWN]))
    names = db.session.scalars(first.with_only_columns(Participant.name).order_by(Participant.sort_name)).all()
    counts = {"count": len(ids), "touched": None if touched is None else len(touched), "names": names}
    return render_template(template, form=form, **counts, **shown), form.status
