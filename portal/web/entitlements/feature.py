"""What the pages of `entitlements` add to the application."""

from portal.core.i18n.translation import N_
from portal.entitlements import evaluation
from portal.web.entitlements import categories, entitlements, explanations, items, rules, schedules
from portal.web.kit.declarations import JobPage, MenuEntry, Pages, TemplateGlobal

DECLARATIONS = [
    Pages(categories.blueprint, under="Items"),
    Pages(entitlements.blueprint, under="People"),
    Pages(explanations.blueprint, under="Rules"),
    Pages(items.blueprint),
    Pages(rules.blueprint),
    Pages(schedules.blueprint, under="Rules"),
    MenuEntry(40, N_("Rules"), "sitemap", ("rules.index",)),
    MenuEntry(50, N_("Items"), "ticket", ("items.index",)),
    JobPage("evaluation", "entitlements/job.html"),
    TemplateGlobal("evaluation_under_way", evaluation.find_under_way),
]
