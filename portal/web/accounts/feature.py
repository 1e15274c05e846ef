"""What the pages of `accounts` add to the application."""

from portal.accounts import invitations
from portal.core.i18n.translation import N_
from portal.web.accounts import (
    account,
    festival_team,
    joining,
    languages,
    organisation,
    passwords,
    second_factor,
    signing_in,
    team,
    tokens,
)
from portal.web.kit.declarations import MenuEntry, Pages, SettingsTab, TemplateGlobal

DECLARATIONS = [
    Pages(account.blueprint),
    Pages(festival_team.blueprint, under="Settings"),
    Pages(joining.blueprint),
    Pages(languages.blueprint),
    Pages(organisation.blueprint),
    Pages(passwords.blueprint),
    Pages(second_factor.blueprint),
    Pages(signing_in.blueprint),
    Pages(team.blueprint),
    Pages(tokens.blueprint, under="Settings"),
    SettingsTab(40, N_("Team"), "festival_team.index"),
    SettingsTab(70, N_("API tokens"), "tokens.index"),
    MenuEntry(10, N_("Team"), "user-shield", ("team.index",), of_the_organisation=True),
    MenuEntry(30, N_("Organisation"), "building", ("organisation.edit",), of_the_organisation=True),
    TemplateGlobal("address_to_reload", languages.address_to_reload),
    TemplateGlobal("mail_of_invitation", invitations.mail_of),
    TemplateGlobal("may_give", team.may_give),
]
