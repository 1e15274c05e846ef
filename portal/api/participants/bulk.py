"""Changing many participants at once, and revoking an item from many."""

from pydantic import Field

from portal.accounts.permissions import Permission
from portal.api.kit.access import requires, routes
from portal.api.kit.shapes import Started
from portal.core.db import work
from portal.core.fields import Fields
from portal.entitlements import bulk_revoking
from portal.festivals.models import Festival
from portal.participants import bulk

blueprint = routes("Bulk changes", tag="People")


class _Trial(Fields):
    dry_run: bool = Field(False, description="Only counts those who would be changed.")


class BulkChangeFields(_Trial, bulk.BulkFields):
    pass


class BulkRevokeFields(_Trial, bulk_revoking.RevokeFields):
    pass


class BulkChangeOut(Started):
    updated: int
    unchanged: int = Field(description="Those who were as asked already.")


def _answer(participant_ids: list[int], updated: int) -> BulkChangeOut:
    return BulkChangeOut(updated=updated, unchanged=len(set(participant_ids)) - updated, job_id=work.settle())


@blueprint.post("/participants/bulk")
@requires(Permission.MANAGE_PEOPLE)
@blueprint.input(BulkChangeFields, arg_name="fields")
@blueprint.output(BulkChangeOut)
def change_participants(festival: Festival, fields: BulkChangeFields) -> BulkChangeOut:
    """Change many participants.

    Everything is checked before anything is written. If the request is cut off, send it again.
    """
    updated = len(bulk.who_would_change(festival, fields)) if fields.dry_run else bulk.change(festival, fields)
    return _answer(fields.participant_ids, updated)


@blueprint.post("/entitlements/bulk-revoke")
@requires(Permission.MANAGE_ENTITLEMENTS)
@blueprint.input(BulkRevokeFields, arg_name="fields")
@blueprint.output(BulkChangeOut)
def revoke_entitlements(festival: Festival, fields: BulkRevokeFields) -> BulkChangeOut:
    """Revoke an item from many participants."""
    if fields.dry_run:
        return _answer(fields.participant_ids, len(bulk_revoking.holders_among(festival, fields)))
    return _answer(fields.participant_ids, bulk_revoking.revoke(festival, fields))
