"""Writing information, and finding what is meant for someone."""

from collections.abc import Collection, Iterable, Iterator, Sequence

from pydantic import Field

from portal.core.db.database import db
from portal.core.db.paging import count
from portal.core.events import Event, emit
from portal.core.fields import Fields, Id, Name, Note, Rank
from portal.core.i18n.translation import _, ngettext
from portal.core.problems import conflict
from portal.engine.enums import ParticipantType
from portal.festivals import records
from portal.festivals.checks import ToDo
from portal.festivals.copying import Copier
from portal.festivals.models import Festival
from portal.information import files
from portal.information.models import InfoBlock, Topic
from portal.participants import members
from portal.participants.models import Group, Participant


class InfoBlockFields(Fields):
    title: Name
    topic: Topic = Topic.CUSTOM
    content: Note = Field(None, description="Markdown.")
    group_ids: list[Id] = Field(
        default_factory=list,
        max_length=1000,
        description="It is for those in any of these groups or of any of `participant_types`. Neither is everyone.",
    )
    participant_types: list[ParticipantType] = Field(default_factory=list, max_length=20)
    is_published: bool = False
    sort_order: Rank = 0


def save(festival: Festival, fields: InfoBlockFields, existing: InfoBlock | None = None) -> InfoBlock:
    audience = {
        "group_ids": Group.checked_ids(festival.id, fields.group_ids, "group_ids"),
        "participant_types": [each.value for each in dict.fromkeys(fields.participant_types)],
    }
    block = records.write(InfoBlock, festival, existing, fields.model_dump() | audience)
    announce(block)
    return block


def announce(block: InfoBlock) -> None:
    emit(block.festival_id, Event.INFO_BLOCK_CHANGED, [block.id])


def published(festival: Festival) -> Sequence[InfoBlock]:
    query = InfoBlock.of(festival.id).where(InfoBlock.is_published)
    return db.session.scalars(query.order_by(InfoBlock.sort_order, InfoBlock.id)).all()


def count_unpublished(festival: Festival) -> Iterator[ToDo]:
    """Counts the information that nobody can read yet."""
    number = count(InfoBlock.of(festival.id).where(~InfoBlock.is_published))
    message = ngettext(
        "%(num)s piece of information is not published", "%(num)s pieces of information are not published", number
    )
    yield ToDo(number, message, {"drafts": "true"})


def meant_for(blocks: Iterable[InfoBlock], kind: ParticipantType, group_ids: Collection[int]) -> list[InfoBlock]:
    """Returns the blocks that someone of this type, in these groups, may read."""
    return [
        block
        for block in blocks
        if block.is_for_everyone or kind in block.participant_types or not set(block.group_ids).isdisjoint(group_ids)
    ]


def of_person(festival: Festival, person: Participant) -> list[InfoBlock]:
    """Returns none for someone who is blocked."""
    if not person.is_admitted or not (blocks := published(festival)):
        return []
    return meant_for(blocks, person.participant_type, [each.id for each in members.groups_of([person.id])[person.id]])


def refuse_if_group_is_an_audience(group: Group) -> None:
    """Refuses a group for which there is information. Without its last group, that would be for everyone."""
    if block := next((each for each in InfoBlock.all_of(group.festival_id) if group.id in each.group_ids), None):
        raise conflict("in_use", _("The information “%(title)s” is meant for this group.", title=block.title))


def groups_addressed(festival: Festival) -> Iterable[int]:
    """Gives the groups for which there is information."""
    return (group_id for block in InfoBlock.all_of(festival.id) for group_id in block.group_ids)


def copy_information(copier: Copier) -> None:
    """Copies the information and its files, unpublished, since last year's phone numbers and maps need checking."""
    for original in InfoBlock.all_of(copier.original.id):
        group_ids = [copier.new_id(Group, id_) for id_ in original.group_ids]
        fields = InfoBlockFields.model_validate(original)
        block = save(copier.festival, fields.model_copy(update={"group_ids": group_ids, "is_published": False}))
        files.copy(original, copier.festival, block)
