"""What the pages of `days` add to the application."""

from portal.core.i18n.translation import N_
from portal.days import on_site
from portal.directory.filters import FilterCondition
from portal.festivals.checks import ToDoCheck
from portal.questions.choices import days_offered
from portal.web.days import cards, strips
from portal.web.directory.declarations import BulkAction, FilterChoice, GroupCard
from portal.web.kit.declarations import TemplateFilter, TemplateGlobal

DECLARATIONS = [
    FilterCondition("day", cards.is_there_on),
    FilterCondition("no_day", cards.has_no_day),
    FilterChoice("day", N_("Any day"), cards.day_choices),
    BulkAction(
        140, N_("Change the days"), "calendar-event", "bulk_changes.change_days", is_offered=cards.has_several_days
    ),
    GroupCard(15, "days/_of_group.html", cards.of_group),
    ToDoCheck(
        "no_day", cards.people_without_a_day, "people.index", "calendar-off", is_fault=True, outlasts_festival=False
    ),
    TemplateGlobal("limited_days", cards.at_the_desk),
    TemplateGlobal("days_of_person", cards.of_person),
    TemplateGlobal("strip_of", strips.strip_of),
    TemplateGlobal("days_offered", days_offered),
    TemplateGlobal("uses_days", on_site.are_in_use),
    TemplateFilter("days", strips.in_words),
]
