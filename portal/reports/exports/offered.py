"""Everything that can be exported, by the name in its address."""

from collections.abc import Callable, Sequence
from datetime import datetime
from typing import Any, NamedTuple

from flask import Response

from portal.accounts.permissions import Permission
from portal.campaigns.messages import MessageQuery
from portal.campaigns.replies import ReplyQuery
from portal.core import clock
from portal.core.audit import Door
from portal.core.fields import Fields
from portal.core.problems import not_found
from portal.directory.search import PeopleQuery
from portal.entitlements.listing import EntitlementQuery
from portal.festivals.models import Festival
from portal.gear.deposits import DepositFilter
from portal.gear.units import UnitFilter
from portal.messaging.log import MailQuery
from portal.offline.conflicts import ConflictQuery
from portal.participants.group_search import GroupFilter
from portal.reports import gear
from portal.reports.exports import (
    briefings,
    deposits_and_units,
    downloads,
    extra_fields,
    lists,
    logs,
    messages,
    people,
    programme,
    requirements,
    responses,
    scans,
)
from portal.reports.outlook import listing
from portal.reports.outlook.finding import OutlookQuery
from portal.reports.registry import REPORTS, ReportKind
from portal.reports.shapes import Table
from portal.scanning.log import ScanFilter


class Export(NamedTuple):
    permission: Permission  # To see the same on a page.
    filters: type[Fields]
    tables: Callable[[Festival, Any, datetime], Sequence[Table]]


def _of_report(kind: ReportKind) -> Export:
    return Export(Permission.VIEW_REPORTS, kind.filters, lambda *given: kind.build(*given).tables)


EXPORTS = {
    "participants": Export(Permission.VIEW_PEOPLE, PeopleQuery, people.participants),
    "scans": Export(Permission.VIEW_SCANS, ScanFilter, scans.scans),
    "outstanding": Export(Permission.VIEW_PEOPLE, gear.GearFilter, gear.outstanding),
    **{name: _of_report(kind) for name, kind in REPORTS.items()},
    "entitlements": Export(Permission.VIEW_PEOPLE, EntitlementQuery, logs.entitlements),
    "shifts": Export(Permission.MANAGE_SHIFTS, logs.ShiftFilter, logs.shifts),
    "responses": Export(Permission.MANAGE_REGISTRATION, responses.ResponseFilter, responses.responses),
    "messages": Export(Permission.MESSAGE_SECTION_PEOPLE, MessageQuery, messages.message_list),
    "receipts": Export(Permission.MESSAGE_SECTION_PEOPLE, messages.ReceiptFilter, messages.receipt_list),
    "replies": Export(Permission.MESSAGE_SECTION_PEOPLE, ReplyQuery, messages.reply_list),
    "mail": Export(Permission.SEND_MAIL, MailQuery, logs.mail),
    "briefings": Export(Permission.SEND_MAIL, briefings.BriefingFilter, briefings.briefings),
    "information": Export(Permission.SEND_MAIL, Fields, briefings.information),
    "conflicts": Export(Permission.VIEW_SCANS, ConflictQuery, logs.conflicts),
    "units": Export(Permission.VIEW_SCANS, UnitFilter, deposits_and_units.unit_list),
    "deposits": Export(Permission.VIEW_SCANS, DepositFilter, deposits_and_units.deposit_list),
    "requirements": Export(Permission.VIEW_PEOPLE, requirements.RequirementFilter, requirements.requirements),
    "participant-fields": Export(Permission.MANAGE_PEOPLE, Fields, extra_fields.definition_list),
    "groups": Export(Permission.VIEW_PEOPLE, GroupFilter, lists.groups),
    "items": Export(Permission.MANAGE_SETUP, Fields, lists.items),
    "rules": Export(Permission.MANAGE_SETUP, Fields, lists.rules),
    "allocations": Export(Permission.MANAGE_ALLOCATIONS, Fields, lists.allocations),
    "zones": Export(Permission.MANAGE_SETUP, Fields, lists.zones),
    "checkpoints": Export(Permission.MANAGE_SETUP, Fields, lists.checkpoints),
    "sub-events": Export(Permission.MANAGE_SETUP, Fields, programme.sub_event_list),
    "outlook": Export(Permission.VIEW_REPORTS, OutlookQuery, listing.exported),
    "devices": Export(Permission.MANAGE_DEVICES, Fields, lists.devices),
}


def get_export(name: str) -> Export:
    if name not in EXPORTS:
        raise not_found()
    return EXPORTS[name]


def download(festival: Festival, name: str, suffix: str, wanted: Fields, table: str | None, door: Door) -> Response:
    export = get_export(name)
    downloads.check_request(export.permission, suffix)
    tables = downloads.chosen(export.tables(festival, wanted, clock.now()), table)
    details = {"format": suffix, "table": table, **wanted.model_dump(mode="json", exclude_defaults=True)}
    downloads.record_export(festival, name, details, door)
    return downloads.file_of(festival, f"{name} {table or ''}", suffix, tables)


def download_people(festival: Festival, participant_ids: Sequence[int], suffix: str, door: Door) -> Response:
    downloads.check_request(Permission.VIEW_PEOPLE, suffix)
    table = people.table_of(festival, participant_ids)
    downloads.record_export(festival, "participants", {"format": suffix, "selected": len(participant_ids)}, door)
    return downloads.file_of(festival, "participants", suffix, [table])
