"""Handing over at the accreditation desk."""

from pydantic import Field

from portal.accounts.permissions import Permission, current_actor
from portal.api.kit.access import requires, routes
from portal.core import clock
from portal.festivals.models import Festival
from portal.participants.models import Participant
from portal.scanning import desk
from portal.scanning.answers import ScanAnswer
from portal.scanning.requests import ScanFields

blueprint = routes("Desk")


class HandOverFields(ScanFields):
    identifier: str = Field("", description="Not used: the person is in the address.")


@blueprint.post("/participants/<int:id>/hand-over")
@requires(Permission.MANAGE_CREDENTIALS)
@blueprint.input(HandOverFields, arg_name="fields")
@blueprint.output(ScanAnswer)
def hand_over(festival: Festival, id: int, fields: HandOverFields) -> ScanAnswer:
    """Hand over or take back items at the accreditation desk.

    It is decided and logged like a scan.
    """
    return desk.hand_over(festival, Participant.get(festival.id, id), fields, current_actor().user_id, clock.now())
