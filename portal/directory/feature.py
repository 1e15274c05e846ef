"""What the master list adds to the application."""

from portal.core.wiring import Listener, Tables
from portal.directory import details, field_attributes, models, views
from portal.directory.attributes import PeopleAttributes
from portal.extra_fields.definitions import field_changed
from portal.festivals.copying import CopyReference, CopyStep
from portal.participants.models import Group
from portal.participants.personal import Traces

DECLARATIONS = [
    Tables(models),
    PeopleAttributes("person", details.of_the_person),
    PeopleAttributes("groups", details.of_their_groups),
    PeopleAttributes(field_attributes.PREFIX, field_attributes.of_extra_fields, field_attributes.find),
    Listener(field_changed, views.follow_field),
    Traces(views.naming),
    CopyStep(views.copy_views),
    CopyReference("link_crowd_type_id", Group),
    CopyReference("also_group_id", Group),
    CopyReference("not_group_id", Group),
]
