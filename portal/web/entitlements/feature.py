"""What the pages of `entitlements` add to the application."""

from portal.core.i18n.translation import N_
from portal.engine.enums import ItemType
from portal.entitlements import evaluation
from portal.entitlements.models import Item, Rule
from portal.festivals.parts import Part
from portal.web.entitlements import categories, criteria_choices, entitlements, explanations, items, rules, schedules
from portal.web.kit.declarations import Department, JobPage, MenuEntry, NamedPage, Pages, TemplateGlobal

DECLARATIONS = [
    Pages(categories.blueprint, under="Passes and items"),
    Pages(entitlements.blueprint, under="People"),
    Pages(explanations.blueprint, under="Rules"),
    Pages(items.blueprint),
    Pages(criteria_choices.blueprint),
    Pages(rules.blueprint),
    Pages(schedules.blueprint, under="Rules"),
    MenuEntry(40, N_("Rules"), "sitemap", ("rules.index",), Department.WHAT_THEY_GET, "rules", "Passes and items"),
    Part(
        "rules",
        N_("Rules"),
        N_("Who gets what, by type, group or shift. When off, they work on as a tab of Passes and items."),
        lambda festival: [Rule.of(festival.id)],
        is_usual=True,
    ),
    MenuEntry(65, N_("Passes and items"), "ticket", ("items.index",), Department.WHAT_THEY_GET),
    JobPage("evaluation", "entitlements/job.html"),
    TemplateGlobal("evaluation_under_way", evaluation.find_under_way),
    Part(
        "catering",
        N_("Catering"),
        N_("The caterer's sheet: meals by day, sitting and diet."),
        lambda festival: [Item.of(festival.id).where(Item.item_type == ItemType.CONSUMABLE, Item.per_day)],
    ),
    NamedPage(N_("Categories"), "categories.index"),
    NamedPage(N_("Validity"), "schedules.index"),
    NamedPage(N_("Try a scan"), "explanations.simulation"),
]
