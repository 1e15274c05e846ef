"""What the pages of `volunteering` add to the application."""

from portal.core.i18n.translation import N_
from portal.registration import wishes
from portal.shifts import applicants
from portal.volunteering import policies, waiting
from portal.web.kit.declarations import NamedPage, Pages, TemplateFilter, TemplateGlobal
from portal.web.volunteering import (
    attendance,
    check_in,
    check_in_overrides,
    check_in_policies,
    claims,
    my_shifts,
    my_swaps,
    volunteer_accounts,
)

DECLARATIONS = [
    Pages(attendance.blueprint, under="Volunteers"),
    Pages(check_in.blueprint),
    Pages(check_in_overrides.blueprint, under="Volunteers"),
    Pages(check_in_policies.blueprint, under="Volunteers"),
    Pages(claims.blueprint, under="Volunteers"),
    Pages(my_shifts.blueprint),
    Pages(my_swaps.blueprint),
    Pages(volunteer_accounts.blueprint),
    TemplateFilter("hours_of", attendance.hours_of),
    TemplateGlobal("volunteer_facts", check_in_policies.volunteer_facts),
    TemplateGlobal("check_in_policy", policies.policy_of),
    TemplateGlobal("check_in_policy_url", check_in_policies.policy_url),
    TemplateGlobal("is_on_the_map", policies.has_a_position),
    TemplateGlobal("has_worked", applicants.has_worked),
    TemplateGlobal("requests_waiting", claims.requests_waiting),
    TemplateGlobal("shift_fits", wishes.fits),
    TemplateGlobal("shift_line", waiting.line_of),
    TemplateGlobal("has_shifts_page", my_shifts.has_shifts_page),
    NamedPage(N_("Who is here"), "attendance.index"),
    NamedPage(N_("Requests"), "claims.index"),
    NamedPage(N_("Claiming"), "claims.sign_up"),
    NamedPage(N_("Self check-in"), "check_in_policies.index"),
]
