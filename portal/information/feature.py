"""What information adds to the application."""

from portal.core.i18n.labels import Labels
from portal.core.i18n.translation import N_
from portal.core.wiring import Tables
from portal.festivals.checks import ToDoCheck
from portal.festivals.copying import CopyStep
from portal.festivals.records import DeleteCheck, OnDelete
from portal.information import blocks, files, models
from portal.information.models import InfoBlock, Topic
from portal.participants.groups import GroupsNeeded
from portal.participants.models import Group

DECLARATIONS = [
    Tables(models),
    DeleteCheck(Group, blocks.refuse_if_group_is_an_audience),
    OnDelete(InfoBlock, files.erase_all),
    GroupsNeeded(blocks.groups_addressed),
    CopyStep(blocks.copy_information),
    ToDoCheck("information_unpublished", blocks.count_unpublished, "information.index", "map-2"),
    Labels(
        Topic,
        {
            "route": N_("Route"),
            "parking": N_("Parking"),
            "contacts": N_("Contacts"),
            "site_map": N_("Site map"),
            "description": N_("About the festival"),
            "marketing": N_("Publicity"),
            "custom": N_("Something else"),
        },
    ),
]
