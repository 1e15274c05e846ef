"""The log as a spreadsheet, in words, with a row for each change."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from flask import Response

from portal.accounts.permissions import Permission
from portal.audit_log.finding import AuditFilter, Log, all_changes
from portal.audit_log.wording import Wording
from portal.core import audit
from portal.core.i18n.translation import _, is_for_the_api
from portal.reports.exports import downloads
from portal.reports.shapes import Cell, Table


def download(log: Log, wanted: AuditFilter, suffix: str) -> Response:
    downloads.check_request(Permission.EXPORT, suffix)
    headings = [_("Time"), _("Who"), _("How"), _("Token"), _("Action"), _("Kind"), _("Person"), _("What")]
    rows = _rows(Wording(log), all_changes(log, wanted))
    table = Table("audit", _("Audit log"), [*headings, _("Before"), _("After")], rows)
    details = {"export": "audit_log", "format": suffix} | downloads.without_search(wanted.model_dump(mode="json"))
    festival_id = log.festival.id if log.festival else None
    audit.record("export", "exports", details, festival_id=festival_id, organisation_id=log.organisation_id)
    return downloads.file_of(log.festival, "audit-log", suffix, [table])


def _rows(wording: Wording, batches: Iterable[Sequence[Any]]) -> Iterator[list[Cell]]:
    for batch in batches:
        wording.prepare(change for _entry, change in batch)
        for entry, change in batch:
            told = wording.change(entry, change)
            before = "\n".join(f"{fact.label}: {fact.before}" for fact in told.facts if fact.before is not None)
            after = "\n".join(f"{fact.label}: {fact.after}" for fact in told.facts if fact.after is not None)
            heading = wording.heading(entry)
            if not is_for_the_api() and (name := wording.author_name(entry)):
                heading = heading._replace(who=f"{name} ({heading.who})")
            yield [entry.at, *heading, told.person, told.thing, before, after]
