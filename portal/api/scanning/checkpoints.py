"""Checkpoints."""

from pydantic import Field, computed_field

from portal.accounts.permissions import Permission, current_actor
from portal.api.kit.access import requires, routes
from portal.api.kit.collections import Collection
from portal.api.kit.shapes import Stamped
from portal.core.db.paging import Paging
from portal.core.fields import Id
from portal.core.http.urls import absolute_url
from portal.engine.enums import CheckpointType
from portal.festivals.models import Festival
from portal.festivals.read_only import allowed_when_closed
from portal.scanning import checkpoints, public_links
from portal.scanning.checkpoints import CheckpointFields
from portal.scanning.models import Checkpoint

blueprint = routes("Checkpoints")


class CheckpointOut(CheckpointFields, Stamped):
    festival_id: int
    sealed_link: bytes | None = Field(None, exclude=True)

    @computed_field  # type: ignore[prop-decorator]
    @property
    def public_url(self) -> str | None:
        return public_links.url_of(self.sealed_link) if current_actor().may(Permission.MANAGE_DEVICES) else None

    @computed_field  # type: ignore[prop-decorator]
    @property
    def scan_url(self) -> str:
        return absolute_url("scan.page", festival_id=self.festival_id, checkpoint_id=self.id)


class CheckpointQuery(Paging):
    checkpoint_type: CheckpointType | None = None
    sub_event_id: Id | None = Field(None, description="Those that belong to this sub-event alone.")


Collection(Checkpoint, CheckpointFields, CheckpointOut, checkpoints.save, query=CheckpointQuery).register(blueprint)


@blueprint.post("/checkpoints/<int:id>/rotate-link")
@allowed_when_closed
@requires(Permission.MANAGE_DEVICES)
@blueprint.output(CheckpointOut)
def rotate_checkpoint_link(festival: Festival, id: int) -> Checkpoint:
    """Give a public checkpoint a new link. The old one stops working."""
    return public_links.rotate(Checkpoint.get_locked(festival.id, id))
