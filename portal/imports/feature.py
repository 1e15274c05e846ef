"""What imports add to the application."""

from portal.core.outbox.running import JobKind
from portal.core.wiring import Tables
from portal.imports import labels, models, personal_data
from portal.imports.groups import columns as group_columns
from portal.imports.groups import importing as group_importing
from portal.imports.levels import columns as level_columns
from portal.imports.levels import migrating
from portal.imports.levels import models as level_models
from portal.imports.people import importing as people_importing
from portal.imports.shifts import importing as shift_importing

DECLARATIONS = [
    Tables(models),
    Tables(level_models),
    JobKind(people_importing.JOB, people_importing.run_import, is_import=True),
    JobKind(shift_importing.JOB, shift_importing.run_shift_import, is_import=True),
    JobKind(group_importing.JOB, group_importing.run_group_import, is_import=True),
    JobKind(migrating.JOB, migrating.run_migration, is_import=True),
    *personal_data.DECLARATIONS,
    group_columns.LABELS,
    level_columns.LABELS,
    *labels.DECLARATIONS,
]
