"""Defining, changing and deleting extra fields, and asking which ones a door offers or shows."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass
from typing import Annotated, Any

from pydantic import BeforeValidator, Field

from portal.core import wiring
from portal.core.db.database import db
from portal.core.db.locks import lock
from portal.core.fields import Fields, Id, Name, Note, one_a_line
from portal.core.i18n.translation import _
from portal.core.problems import conflict, invalid
from portal.core.wiring import Declaration, Signal
from portal.engine.field_values import value_text
from portal.extra_fields.models import ExtraField, ValueType
from portal.extra_fields.values import Definition, Definitions
from portal.festivals import records
from portal.festivals.models import Festival
from portal.festivals.setup import cached_with_setup

MAX_DEFINITIONS, MAX_OPTIONS = 100, 300


Options = Annotated[list[Name], Field(max_length=MAX_OPTIONS), BeforeValidator(one_a_line)]


class DefinitionFields(Fields):
    label: Name = Field(description="Its key in a participant's `fields`. A new one is carried to all that use it.")
    field_type: ValueType = Field(ValueType.TEXT, description="`choice` if a new field has `options`.")
    options: Options = Field(default_factory=list, description="Of a choice. Rename one with `fold`.")
    multiple: bool = Field(False, description="Several options can be chosen, and the value is a list.")
    private: bool = Field(False, description="Only managers and admins see it.")
    show_at_desk: bool = False
    ask_on_links: bool = Field(True, description="Groups' links ask for it, unless it is private.")
    show_at_checkpoint_ids: list[Id] = Field(default_factory=list, max_length=1000)


class FoldFields(Fields):
    spellings: list[Note] = Field(min_length=1, max_length=1000, description="Stray spellings, or options.")
    into: Name = Field(description="The option that they mean. One that does not exist yet is added.")


@dataclass(frozen=True)
class Change:
    """A definition as it is after a change, by which whatever names the field or its options can follow."""

    definition: Definition
    is_deleted: bool = False  # Then it goes on as a free field.

    def concerns(self, key: str | None) -> bool:
        return key is not None and Definitions([self.definition]).find(key) is not None

    def key(self, key: str) -> str:
        """Returns what a field's key is called today."""
        return self.definition.label if self.concerns(key) else key

    def value(self, key: str, text: str) -> str:
        """Returns what one value of a field is called today."""
        if not self.concerns(key):
            return text
        if self.definition.field_type is ValueType.CHOICE:
            return self.definition.option_for(text) or text
        return value_text(self.definition.tidied(text))


field_changed: Signal[[Festival, Change]] = Signal("An extra field has been defined, changed, folded or deleted")


@dataclass(frozen=True)
class CheckpointModel(Declaration):
    """The model of the places at which a field can be shown."""

    model: type[records.FestivalRecord]

    @property
    def key(self) -> Hashable:
        return "the checkpoints"


@cached_with_setup
def of_festival(festival: Festival) -> Definitions:
    return Definitions(map(as_definition, ExtraField.all_of(festival.id)))


def shown_at(festival: Festival, checkpoint_id: int) -> Definitions:
    return Definitions(each for each in of_festival(festival) if checkpoint_id in each.show_at_checkpoint_ids)


def shown_at_desk(festival: Festival) -> Definitions:
    return Definitions(each for each in of_festival(festival) if each.show_at_desk)


def asked_on_links(festival: Festival) -> Definitions:
    return Definitions(each for each in of_festival(festival) if each.ask_on_links and not each.private)


def as_definition(record: ExtraField) -> Definition:
    values = DefinitionFields.model_validate(record).model_dump() | {"former_labels": record.former_labels}
    frozen: dict[str, Any] = {name: tuple(each) if isinstance(each, list) else each for name, each in values.items()}
    return Definition(record.id, spellings=dict(record.spellings), **frozen)


def save(
    festival: Festival,
    fields: DefinitionFields,
    existing: ExtraField | None = None,
    spellings: Mapping[str, str] | None = None,
) -> ExtraField:
    """Defines a field, or changes it. `spellings` has the option that each renamed option or stray spelling means."""
    lock(Festival, [festival.id])
    fields = _with_audience_checked(festival, _with_options_checked(fields, existing), existing)
    _claim_label(festival, fields.label, existing)
    before = existing and _reading_of(existing)
    former = [*existing.former_labels, existing.label] if existing else []
    remembered = {
        "former_labels": [each for each in dict.fromkeys(former) if each.casefold() != fields.label.casefold()],
        "spellings": _spellings(fields, existing, spellings or {}),
    }
    record = records.write(ExtraField, festival, existing, fields.model_dump() | remembered)
    if _reading_of(record) != before:
        field_changed.send(festival, Change(as_definition(record)))
    return record


def delete(record: ExtraField) -> None:
    """Deletes a definition. What people have in the field stays, and so do the rules that read it."""
    festival, free = db.session.get_one(Festival, record.festival_id), Definition(record.id, record.label)
    records.delete(record)
    field_changed.send(festival, Change(free, is_deleted=True))


def fold(festival: Festival, record: ExtraField, meanings: Mapping[str, str]) -> None:
    """Gives everyone who has one of these spellings the value that it means, today and in later imports."""
    fields, definition = DefinitionFields.model_validate(record), as_definition(record)
    if record.field_type is ValueType.TEXT:
        raise invalid("into", _("Make this field a choice first."))
    if record.field_type is ValueType.CHOICE:
        # An option that is folded into a new word is renamed, and keeps its place.
        meant = {spelling.casefold(): option for spelling, option in meanings.items()}
        present = {option.casefold(): option for option in record.options if option.casefold() not in meant}
        options = [*(meant.get(each.casefold(), each) for each in record.options), *meanings.values()]
        fields = fields.model_copy(update={"options": [present.get(each.casefold(), each) for each in options]})
    else:
        try:
            meanings = {spelling: value_text(definition.read(value)) for spelling, value in meanings.items()}
        except ValueError as error:
            raise invalid("into", str(error)) from None
    save(festival, fields, record, meanings)


def _reading_of(record: ExtraField) -> tuple[object, ...]:
    return record.label, record.field_type, record.options, record.multiple, record.spellings, record.private


def _with_options_checked(fields: DefinitionFields, existing: ExtraField | None) -> DefinitionFields:
    is_implied = existing is None and bool(fields.options) and "field_type" not in fields.model_fields_set
    if fields.field_type is not ValueType.CHOICE and not is_implied:
        if fields.options and fields.options != (existing.options if existing else []):
            raise invalid("options", _("Only a choice has options."))
        return fields.model_copy(update={"options": [], "multiple": False})
    options: dict[str, str] = {}
    for option in fields.options:
        options.setdefault(option.casefold(), option)
    if not options:
        raise invalid("options", _("Give it some options to choose from."))
    if len(options) > MAX_OPTIONS:
        raise invalid("options", _("Give at most %(limit)s.", limit=MAX_OPTIONS))
    return fields.model_copy(update={"options": list(options.values()), "field_type": ValueType.CHOICE})


def _with_audience_checked(
    festival: Festival, fields: DefinitionFields, existing: ExtraField | None
) -> DefinitionFields:
    """Making a field private takes it from wherever it was shown. Asking for both at once is a mistake."""
    [checkpoints] = wiring.declared(CheckpointModel)
    ids = sorted(checkpoints.model.checked_ids(festival.id, fields.show_at_checkpoint_ids, "show_at_checkpoint_ids"))
    if not fields.private:
        return fields.model_copy(update={"show_at_checkpoint_ids": ids})
    if set(ids) - set(existing.show_at_checkpoint_ids if existing else ()):
        raise invalid("show_at_checkpoint_ids", _("A field that is private to organisers is shown nowhere else."))
    if fields.show_at_desk and not (existing and existing.show_at_desk):
        raise invalid("show_at_desk", _("A field that is private to organisers is shown nowhere else."))
    return fields.model_copy(update={"show_at_checkpoint_ids": [], "show_at_desk": False})


def _claim_label(festival: Festival, label: str, existing: ExtraField | None) -> None:
    others = [each for each in ExtraField.all_of(festival.id) if each is not existing]
    if len(others) >= MAX_DEFINITIONS:
        raise invalid("label", _("A festival can define at most %(limit)s fields.", limit=MAX_DEFINITIONS))
    for other in others:
        if other.label.casefold() == label.casefold():
            raise conflict("already_exists", _("Another field has this title."), "label")
        if (
            kept := [each for each in other.former_labels if each.casefold() != label.casefold()]
        ) != other.former_labels:
            other.former_labels = kept


def _spellings(fields: DefinitionFields, existing: ExtraField | None, new: Mapping[str, str]) -> dict[str, str]:
    """Returns all spellings with what they mean today. One that means an option which is gone is forgotten."""
    meant = {" ".join(spelling.split()).casefold(): value for spelling, value in new.items()}
    earlier = existing.spellings if existing and existing.field_type is fields.field_type else {}
    spellings = {spelling: meant.get(value.casefold(), value) for spelling, value in earlier.items()} | meant
    if fields.field_type is not ValueType.CHOICE:
        return spellings
    options = {option.casefold(): option for option in fields.options}
    for spelling, option in meant.items():
        if spelling in options and spelling != option.casefold():
            message = _(
                "“%(name)s” cannot be renamed and used anew at once. Save between the two.", name=options[spelling]
            )
            raise invalid("options", message)
    return {
        spelling: options[option.casefold()]
        for spelling, option in spellings.items()
        if option.casefold() in options and spelling not in options
    }
