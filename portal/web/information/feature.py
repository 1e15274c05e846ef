"""What the pages of `information` add to the application."""

from portal.core.i18n.translation import N_
from portal.information import files
from portal.web.information import information, reading
from portal.web.kit.declarations import NamedPage, Pages, TemplateGlobal, TemplateTest
from portal.web.passes.cards import PageCard, Section

DECLARATIONS = [
    Pages(information.blueprint, under="Messages"),
    Pages(reading.blueprint),
    PageCard(Section.INFORMATION, "information/_on_pass.html", reading.card),
    TemplateGlobal("information_for_group", reading.for_group),
    TemplateTest("small_file", files.is_small),
    TemplateTest("shown_picture", files.is_shown),
    NamedPage(N_("Information"), "information.index"),
]
