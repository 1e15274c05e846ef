"""What the pages of `catering` add to the application."""

from portal.catering import sheet
from portal.core.i18n import times
from portal.core.i18n.translation import N_
from portal.web.catering import caterer, catering
from portal.web.kit.declarations import Department, MenuEntry, Pages, TemplateFilter

DECLARATIONS = [
    Pages(catering.blueprint),
    Pages(caterer.blueprint),
    MenuEntry(85, N_("Catering"), "tools-kitchen-2", ("catering.index",), Department.ON_SITE, "catering"),
    TemplateFilter("sheet_time", times.long_time),
    TemplateFilter("sitting_hours", sheet.hours_in_words),
]
