"""What the pages of `badges` add to the application."""

from sqlalchemy import select

from portal.badges.models import BadgeTemplate
from portal.badges.printing import JOB
from portal.core.i18n.translation import N_
from portal.core.outbox.models import Job
from portal.festivals.parts import Part
from portal.web.badges import badge_templates, printing
from portal.web.kit.declarations import Department, JobPage, MenuEntry, NamedPage, Pages

DECLARATIONS = [
    Pages(badge_templates.blueprint, under="Badges"),
    Pages(printing.blueprint),
    MenuEntry(70, N_("Badges"), "id-badge-2", ("badges.index",), Department.WHAT_THEY_GET, "badges", "People"),
    Part(
        "badges",
        N_("Badges"),
        N_("Designing and printing badges. When off, they are a tab of People."),
        lambda festival: [BadgeTemplate.of(festival.id), select(Job).filter_by(festival_id=festival.id, kind=JOB)],
        is_usual=True,
    ),
    JobPage("badges", "badges/job.html"),
    NamedPage(N_("Badge templates"), "badge_templates.index"),
]
