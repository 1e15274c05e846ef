"""What the API routes of `accounts` add to the application."""

from portal.api.accounts import organisation, team, team_invitations, tokens
from portal.api.kit.access import Routes

DECLARATIONS = [
    Routes(organisation.blueprint),
    Routes(team.blueprint),
    Routes(team_invitations.blueprint),
    Routes(tokens.blueprint),
]
