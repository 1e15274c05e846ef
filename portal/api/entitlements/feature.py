"""What the API routes of `entitlements` add to the application."""

from portal.api.entitlements import entitlements, explanations, items, rules
from portal.api.kit.access import Routes

DECLARATIONS = [
    Routes(entitlements.blueprint),
    Routes(explanations.blueprint),
    Routes(items.blueprint),
    Routes(rules.blueprint),
]
