"""What badges add to the application."""

from collections.abc import Iterator

from portal.accounts.jobs import JobAccess
from portal.accounts.permissions import Permission
from portal.badges import models, printing, templates
from portal.badges.models import BadgeImage, BadgeTemplate, PrintedBadge, PrintedTemplate
from portal.core.fields import Fields
from portal.core.outbox.running import JobKind
from portal.core.wiring import Listener, Tables
from portal.extra_fields.definitions import field_changed
from portal.festivals.copying import Copier, CopyReference, CopyStep
from portal.festivals.models import Festival
from portal.festivals.records import OnDelete, write
from portal.participants import personal
from portal.participants.groups import GroupsNeeded
from portal.participants.lifecycle import dropped
from portal.participants.models import Group
from portal.participants.personal import PersonalRows


class _StoredImage(Fields):
    name: str
    file: str


def _share_image(festival: Festival, image: _StoredImage) -> BadgeImage:
    """A picture's file never changes, so two festivals can use one."""
    return write(BadgeImage, festival, None, image.model_dump())


def groups_in_templates(festival: Festival) -> Iterator[int]:
    """Gives the groups that badge templates name."""
    for template in BadgeTemplate.all_of(festival.id):
        yield from (*template.group_ids, *(each["group_id"] for each in template.layout["group_colours"]))


def copy_templates(copier: Copier) -> None:
    """Copies the badge templates and their pictures."""
    copier.copy(BadgeImage.all_of(copier.original.id), _StoredImage, _share_image)
    copier.copy(BadgeTemplate.all_of(copier.original.id), templates.TemplateFields, templates.save)


DECLARATIONS = [
    Tables(models),
    JobKind(printing.JOB, printing.run_print),
    JobAccess(printing.JOB, Permission.PRINT_BADGES),
    OnDelete(Group, templates.forget_group),
    Listener(field_changed, templates.follow_field),
    # That a badge was printed stays. The fingerprint of what was on it does not.
    PersonalRows(PrintedBadge, personal.blank(fingerprint="")),
    PersonalRows(PrintedTemplate, personal.blank(fingerprint="")),
    dropped(PrintedBadge),
    dropped(PrintedTemplate),
    GroupsNeeded(groups_in_templates),
    CopyStep(copy_templates),
    CopyReference("image_id", BadgeImage),
    CopyReference("artwork_id", BadgeImage),
]
