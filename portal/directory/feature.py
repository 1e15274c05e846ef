"""What the master list adds to the application."""

from portal.directory import details, field_attributes
from portal.directory.attributes import PeopleAttributes

DECLARATIONS = [
    PeopleAttributes("person", details.of_the_person),
    PeopleAttributes("groups", details.of_their_groups),
    PeopleAttributes(field_attributes.PREFIX, field_attributes.of_extra_fields, field_attributes.find),
]
