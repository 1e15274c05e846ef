"""Checkpoints."""

from pydantic import computed_field

from portal.api.access import routes
from portal.api.collections import Collection
from portal.api.shapes import Stamped
from portal.core.links import absolute_url
from portal.core.paging import Paging
from portal.engine.words import CheckpointType
from portal.scanning import checkpoints
from portal.scanning.checkpoints import CheckpointFields
from portal.scanning.models import Checkpoint

blueprint = routes("Checkpoints")


class CheckpointOut(CheckpointFields, Stamped):
    festival_id: int

    @computed_field  # type: ignore[prop-decorator]
    @property
    def scan_url(self) -> str:
        return absolute_url("scan.page", festival_id=self.festival_id, checkpoint_id=self.id)


class CheckpointQuery(Paging):
    checkpoint_type: CheckpointType | None = None


Collection(
    "checkpoints", Checkpoint, CheckpointFields, CheckpointOut, checkpoints.save, query=CheckpointQuery
).register(blueprint)
