"""What the pages of `imports` add to the application."""

from portal.core.i18n.translation import N_
from portal.imports.people.decisions import choices_for
from portal.web.imports import group_imports, lists, migration, shift_imports
from portal.web.kit.declarations import JobPage, NamedPage, Pages, SettingsTab, TemplateGlobal

DECLARATIONS = [
    Pages(lists.blueprint, under="People"),
    Pages(group_imports.blueprint, under="People"),
    NamedPage(N_("Import groups"), "group_imports.new"),
    JobPage("group_import", "imports/group_imports/job.html"),
    Pages(migration.blueprint, under="Settings"),
    Pages(shift_imports.blueprint, under="Volunteers"),
    TemplateGlobal("import_choices", choices_for),
    JobPage("import", "imports/job.html"),
    JobPage("migration", "imports/migration/job.html"),
    JobPage("shift_import", "imports/shift_imports/job.html"),
    SettingsTab(100, N_("Migration"), "migration.new"),
    NamedPage(N_("Import people"), "imports.new"),
]
