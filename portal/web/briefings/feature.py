"""What the pages of `briefings` add to the application."""

from portal.briefings import rendering
from portal.core.i18n.translation import N_
from portal.web.briefings import briefings, own_briefings, writing
from portal.web.kit.declarations import NamedPage, Pages, TemplateGlobal
from portal.web.passes.cards import PageCard, Section

DECLARATIONS = [
    Pages(briefings.blueprint, under="Messages"),
    Pages(writing.blueprint, under="Messages"),
    Pages(own_briefings.blueprint),
    PageCard(Section.ASKED, "briefings/_on_pass.html", own_briefings.card, position=80),
    TemplateGlobal("code_picture", rendering.code_picture),
    NamedPage(N_("Briefings"), "briefings.index"),
]
