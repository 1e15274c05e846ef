"""The demo's saved views of the master list."""

from typing import Any

from portal.directory import views
from portal.festivals.models import Festival

_VIEWS: dict[str, dict[str, Any]] = {
    "Special diets": {
        "filters": {"where": ["field.Diet:is_not:Anything", "field.Diet:filled"]},
        "columns": ["person.affiliation", "person.type", "field.Diet", "person.days"],
        "sort": "field.Diet",
    },
    "Crew shirts": {
        "filters": {"participant_type": "crew"},
        "columns": ["groups.section", "person.type", "field.Shirt size"],
        "sort": "groups.section",
    },
    "Still to arrive": {"filters": {"arrived": False, "cancelled": False}},
}


def add_saved_views(festival: Festival) -> None:
    for name, shown in _VIEWS.items():
        views.save(festival, views.ViewFields.model_validate({"name": name} | shown))
