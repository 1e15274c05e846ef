"""Writing, copying and deleting briefings."""

from collections.abc import Iterable, Iterator
from datetime import datetime

from pydantic import Field
from sqlalchemy import Select

from portal.briefings.blocks import BriefingBlock
from portal.briefings.models import Briefing, BriefingStatus
from portal.campaigns import audiences, merge_fields
from portal.campaigns.audiences import Audience
from portal.core import markdown
from portal.core.db.paging import count
from portal.core.fields import Fields, Instant, Name
from portal.core.i18n.translation import _, ngettext
from portal.core.problems import conflict, invalid
from portal.extra_fields.definitions import Change
from portal.festivals import records
from portal.festivals.checks import ToDo
from portal.festivals.copying import Copier
from portal.festivals.models import Festival
from portal.information import files
from portal.participants.models import Group

MOST_BLOCKS = 30
_LASTING = {"everyone", "group_ids", "participant_type"}  # What means the same in next year's festival.


class BriefingFields(Fields):
    name: Name = Field(description="Its title, and the subject of its mail.")
    blocks: list[BriefingBlock] = Field(default_factory=list, max_length=MOST_BLOCKS)
    audience: Audience | None = Field(None, description="As a message's, but for groups' contacts, who have no page.")
    send_from: Instant | None = Field(None, description="Null is as soon as it is started.")
    send_until: Instant | None = Field(None, description="Null is the end of the festival.")


def save(festival: Festival, fields: BriefingFields, existing: Briefing | None = None) -> Briefing:
    """Saves a briefing. A change to one that has gone out shows on its page and in its PDF, and mails nobody again."""
    _refuse_fields(fields.name, "name")
    for number, block in enumerate(fields.blocks):
        _refuse_fields(block.title or "", f"blocks.{number}.title")
        merge_fields.check(block.text or "", f"blocks.{number}.text")
    if fields.send_from and fields.send_from >= (fields.send_until or festival.calendar.span.end):
        raise invalid(
            "send_from", _("Sending must start before it ends, and at the latest on the festival’s last day.")
        )
    audience = fields.audience and fields.audience.stored()
    if fields.audience and audience != (existing and existing.audience):
        audiences.check(festival, fields.audience)
        if fields.audience.contact_group_ids:
            raise invalid(
                "audience.contact_group_ids", _("A briefing is for people on the list, who each have a page.")
            )
    stored = {"blocks": [each.model_dump(mode="json", exclude_none=True) for each in fields.blocks]}
    briefing = records.write(Briefing, festival, existing, fields.model_dump() | stored | {"audience": audience})
    if briefing.started_at:
        refuse_if_incomplete(briefing)
    return briefing


def _refuse_fields(heading: str, field: str) -> None:
    if any(name in merge_fields.MEANINGS for name in markdown.FIELD.findall(heading)):
        raise invalid(field, _("Fields such as {name} are filled in only in a block’s text."))


def refuse_if_incomplete(briefing: Briefing) -> None:
    if not any(each.text or each.type != "text" for each in blocks_of(briefing)):
        raise invalid("blocks", _("This briefing is empty. Add a block to it."))
    if briefing.audience is None:
        raise invalid("audience", _("Choose whom it goes to."))


def blocks_of(briefing: Briefing) -> list[BriefingBlock]:
    return [BriefingBlock.model_validate(each) for each in briefing.blocks]


def window_end(festival: Festival, briefing: Briefing) -> datetime:
    return briefing.send_until or festival.calendar.span.end


def status_of(festival: Festival, briefing: Briefing, now: datetime) -> BriefingStatus:
    if briefing.started_at is None:
        return BriefingStatus.DRAFT
    if briefing.is_paused:
        return BriefingStatus.PAUSED
    if now >= window_end(festival, briefing) or festival.is_closed:
        return BriefingStatus.SENT
    return BriefingStatus.QUEUED if briefing.send_from and now < briefing.send_from else BriefingStatus.SENDING


def held_back(festival: Festival) -> Select[Briefing]:
    return Briefing.of(festival.id).where(Briefing.started_at.is_(None) | Briefing.is_paused)


def count_held_back(festival: Festival) -> Iterator[ToDo]:
    """Counts the briefings that are drafts or paused."""
    number = count(held_back(festival))
    message = ngettext("%(num)s briefing is a draft or paused", "%(num)s briefings are drafts or paused", number)
    yield ToDo(number, message, {"held_back": "true"})


def duplicate(festival: Festival, original: Briefing) -> Briefing:
    """Makes a draft with the same blocks and files, for an audience yet to be chosen."""
    name = _("Copy of %(name)s", name=original.name[:170])
    briefing = save(festival, BriefingFields(name=name, blocks=blocks_of(original)))
    files.copy(original, festival, briefing)
    return briefing


def follow_field(festival: Festival, change: Change) -> None:
    """Gives briefings' audiences an extra field's new label and options."""
    for briefing in Briefing.all_of(festival.id):
        briefing.audience = briefing.audience and audiences.following(festival, briefing.audience, change)


def groups_named(briefing: Briefing) -> list[int]:
    given = (briefing.audience or {}).items()
    named = (each for key, each in given if key.endswith(("group_id", "group_ids")))
    return [id_ for each in named for id_ in (each if isinstance(each, list) else [each])]


def refuse_if_group_is_an_audience(group: Group) -> None:
    """Refuses a group by which a briefing chooses its people."""
    if found := next((each for each in Briefing.all_of(group.festival_id) if group.id in groups_named(each)), None):
        raise conflict("in_use", _("The briefing “%(name)s” is meant for this group.", name=found.name))


def groups_addressed(festival: Festival) -> Iterable[int]:
    """Gives the groups that briefings go to."""
    return (id_ for each in Briefing.all_of(festival.id) if _has_lasting_audience(each) for id_ in groups_named(each))


def copy_briefings(copier: Copier) -> None:
    """Copies the briefings as drafts with no window. An audience is kept if it is made of groups or a type."""
    for original in Briefing.all_of(copier.original.id):
        fields = BriefingFields(name=original.name, blocks=blocks_of(original))
        if original.audience and _has_lasting_audience(original):
            group_ids = [copier.new_id(Group, id_) for id_ in groups_named(original)]
            fields.audience = Audience.model_validate(original.audience | {"group_ids": group_ids})
        files.copy(original, copier.festival, save(copier.festival, fields))


def _has_lasting_audience(briefing: Briefing) -> bool:
    return set(briefing.audience or ()) <= _LASTING
