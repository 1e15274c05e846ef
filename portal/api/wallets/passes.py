"""Someone's pass for Apple Wallet or Google Wallet."""

from apiflask import FileSchema
from flask import Response
from pydantic import Field

from portal.accounts.permissions import Permission
from portal.api.kit.access import requires, routes
from portal.api.kit.shapes import Shape
from portal.festivals.models import Festival
from portal.participants.models import Participant
from portal.wallets import issuing
from portal.wallets.apple import pkpass
from portal.wallets.google import saving
from portal.wallets.models import Wallet

blueprint = routes("Wallets")


class SaveLinkOut(Shape):
    url: str = Field(description="Adds the pass to the Google Wallet of whoever opens it.")


@blueprint.get("/participants/<int:id>/wallet/apple.pkpass")
@requires(Permission.MANAGE_CREDENTIALS)
@blueprint.output(FileSchema(), content_type=pkpass.MEDIA_TYPE)
def read_apple_pass(festival: Festival, id: int) -> Response:
    return pkpass.send(*issuing.issue(festival, Participant.get(festival.id, id), Wallet.APPLE))


@blueprint.get("/participants/<int:id>/wallet/google")
@requires(Permission.MANAGE_CREDENTIALS)
@blueprint.output(SaveLinkOut)
def read_google_link(festival: Festival, id: int) -> SaveLinkOut:
    """Stores the pass with Google, and gives the link that saves it."""
    return SaveLinkOut(url=saving.save_link(festival, Participant.get(festival.id, id)))
