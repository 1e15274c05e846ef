"""What the API routes of `imports` add to the application."""

from portal.api.imports import lists, migration, shift_imports
from portal.api.kit.access import Routes

DECLARATIONS = [
    Routes(lists.blueprint),
    Routes(migration.blueprint),
    Routes(shift_imports.blueprint),
]
