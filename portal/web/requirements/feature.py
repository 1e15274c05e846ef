"""What the pages of `requirements` add to the application."""

from portal.accounts.permissions import Permission
from portal.core.i18n.translation import N_
from portal.directory.attributes import PeopleAttributes
from portal.directory.filters import FilterCondition
from portal.festivals.parts import Part
from portal.requirements.locks import locked_zones
from portal.requirements.models import Requirement
from portal.web.directory.declarations import BulkAction, FilterChoice, GroupCard
from portal.web.kit.declarations import NamedPage, Pages, TemplateGlobal
from portal.web.passes.cards import PageCard, Section
from portal.web.requirements import completions, lists, own_requirements, requirements

DECLARATIONS = [
    Pages(requirements.blueprint, under="People"),
    Pages(completions.blueprint, under="People"),
    Pages(own_requirements.blueprint),
    Part(
        "requirements",
        N_("Requirements"),
        N_("A safety briefing, a licence or a tick that people need before a gate lets them in."),
        lambda festival: [Requirement.of(festival.id)],
    ),
    NamedPage(N_("Requirements"), "requirements.index", "requirements"),
    PageCard(Section.ASKED, "requirements/_on_pass.html", own_requirements.card, position=10),
    GroupCard(35, "requirements/_of_group.html", lists.group_card),
    PeopleAttributes(lists.PREFIX, lists.attributes),
    FilterCondition("to_chase_for", lists.to_chase, needs=Permission.VIEW_PEOPLE),
    FilterChoice("to_chase_for", N_("Any requirements"), lists.choices),
    BulkAction(
        165, N_("Record a requirement"), "clipboard-check", "completions.record_selected", is_offered=lists.are_in_use
    ),
    TemplateGlobal("locked_zones", locked_zones),
    TemplateGlobal("outstanding_among", lists.outstanding_among),
    TemplateGlobal("recorder_of", completions.recorder_of),
    TemplateGlobal("requirements_of", completions.requirements_of),
]
