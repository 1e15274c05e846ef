"""The audit log: who changed what, when, and by which door. Changes through the session are noticed by themselves."""

from portal.core.audit.authors import Author, Door, acting, current_author, holding_a_link, through
from portal.core.audit.journal import paused, record
from portal.core.audit.models import AuditChange, AuditEntry
from portal.core.audit.people import blank_people, blank_things, entries_about, record_about
from portal.core.audit.rows import added, compared, deleted

__all__ = [
    "AuditChange",
    "AuditEntry",
    "Author",
    "Door",
    "acting",
    "added",
    "blank_people",
    "blank_things",
    "compared",
    "current_author",
    "deleted",
    "entries_about",
    "holding_a_link",
    "paused",
    "record",
    "record_about",
    "through",
]
