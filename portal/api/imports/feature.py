"""What the API routes of `imports` add to the application."""

from portal.api.imports import group_imports, lists, migration, shift_imports
from portal.api.kit.access import Routes

DECLARATIONS = [
    Routes(lists.blueprint),
    Routes(group_imports.blueprint),
    Routes(migration.blueprint),
    Routes(shift_imports.blueprint),
]
