"""What the pages of `imports` add to the application."""

from portal.web.imports import lists, migration, shift_imports
from portal.web.kit.declarations import JobPage, Pages

DECLARATIONS = [
    Pages(lists.blueprint, under="People"),
    Pages(migration.blueprint, under="Settings"),
    Pages(shift_imports.blueprint, under="Shifts"),
    JobPage("import", "imports/job.html"),
    JobPage("migration", "imports/migration/job.html"),
    JobPage("shift_import", "imports/shift_imports/job.html"),
]
