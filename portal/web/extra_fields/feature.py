"""What the pages of `extra_fields` add to the application."""

from collections.abc import Iterator

from portal.core.i18n.translation import N_, ngettext
from portal.extra_fields import definitions, values
from portal.festivals.checks import ToDo, ToDoCheck
from portal.festivals.models import Festival
from portal.participants import extra_values
from portal.web.extra_fields import pages
from portal.web.kit.declarations import Pages, SettingsTab, TemplateFilter, TemplateGlobal


def stray_spellings(festival: Festival) -> Iterator[ToDo]:
    """Counts the values of extra fields that are none of their options, or not of their type."""
    count = extra_values.count_strays(festival)
    yield ToDo(
        count,
        ngettext("%(num)d stray spelling in the extra fields", "%(num)d stray spellings in the extra fields", count),
    )


DECLARATIONS = [
    Pages(pages.blueprint, under="Settings"),
    SettingsTab(30, N_("Extra fields"), "extra_fields.index"),
    ToDoCheck("stray_spellings", stray_spellings, "extra_fields.index", "abc"),
    TemplateFilter("field_value", values.in_words),
    TemplateGlobal("shown_fields", values.shown),
    TemplateGlobal("visible_fields", extra_values.visible),
    TemplateGlobal("fields_at_desk", definitions.shown_at_desk),
    TemplateGlobal("fields_on_links", definitions.asked_on_links),
]
