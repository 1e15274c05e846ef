"""What the pages of `imports` add to the application."""

from portal.core.i18n.translation import N_
from portal.imports.people.decisions import choices_for
from portal.web.imports import lists, migration, shift_imports
from portal.web.kit.declarations import JobPage, NamedPage, Pages, SettingsTab, TemplateGlobal

DECLARATIONS = [
    Pages(lists.blueprint, under="People"),
    Pages(migration.blueprint, under="Settings"),
    Pages(shift_imports.blueprint, under="Volunteers"),
    TemplateGlobal("import_choices", choices_for),
    JobPage("import", "imports/job.html"),
    JobPage("migration", "imports/migration/job.html"),
    JobPage("shift_import", "imports/shift_imports/job.html"),
    SettingsTab(100, N_("Migration"), "migration.new"),
    NamedPage(N_("Import people"), "imports.new"),
]
