"""What the pages of `imports` add to the application."""

from portal.imports.people.decisions import choices_for
from portal.web.imports import lists, migration, shift_imports
from portal.web.kit.declarations import JobPage, Pages, TemplateGlobal

DECLARATIONS = [
    Pages(lists.blueprint, under="People"),
    Pages(migration.blueprint, under="Settings"),
    Pages(shift_imports.blueprint, under="Shifts"),
    TemplateGlobal("import_choices", choices_for),
    JobPage("import", "imports/job.html"),
    JobPage("migration", "imports/migration/job.html"),
    JobPage("shift_import", "imports/shift_imports/job.html"),
]
