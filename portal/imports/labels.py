"""The words that people read for this feature's values."""

from portal.core.i18n.labels import Labels
from portal.core.i18n.translation import N_
from portal.imports.people.vocabulary import Target
from portal.imports.shifts.columns import PlanTarget

DECLARATIONS = [
    Labels(
        PlanTarget,
        {
            "section": N_("Team"),
            "title": N_("Shift"),
            "date": N_("Date"),
            "start": N_("Start"),
            "end_date": N_("End date"),
            "end": N_("End"),
            "hours": N_("Start and end"),
            "places": N_("Places"),
            "location": N_("Location"),
            "name": N_("Name"),
            "first_name": N_("First name"),
            "middle_name": N_("Middle name or prefix"),
            "last_name": N_("Last name"),
            "second_last_name": N_("Second last name"),
            "email": N_("Email"),
            "phone": N_("Phone"),
            "status": N_("Status"),
            "ignore": N_("Leave out"),
        },
    ),
    Labels(
        Target,
        {
            "name": N_("Name"),
            "first_name": N_("First name"),
            "middle_name": N_("Middle name or prefix"),
            "last_name": N_("Last name"),
            "second_last_name": N_("Second last name"),
            "email": N_("Email"),
            "phone": N_("Phone"),
            "date_of_birth": N_("Date of birth"),
            "arrival": N_("First day on site"),
            "departure": N_("Last day on site"),
            "days": N_("Days on site"),
            "day": N_("On site that day (yes or no)"),
            "participant_type": N_("Type"),
            "affiliation": N_("Affiliation"),
            "section": N_("Team"),
            "role": N_("Role"),
            "performance": N_("Act"),
            "company": N_("Company"),
            "guest_list": N_("Guest list"),
            "crowd_type": N_("Crowd type"),
            "tag": N_("Tag"),
            "identifier": N_("Code to scan"),
            "external_id": N_("Person's id"),
            "own_id": N_("Id from an export"),
            "status": N_("Order status"),
            "cancelled": N_("Cancelled (yes or no)"),
            "field": N_("Keep as extra field"),
            "ignore": N_("Leave out"),
        },
    ),
]
