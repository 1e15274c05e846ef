"""Information for each audience."""

from collections.abc import Sequence

from pydantic import Field

from portal.accounts.permissions import Permission
from portal.api.information.files import SharedFileOut, add_file_routes
from portal.api.kit.access import routes
from portal.api.kit.collections import Collection
from portal.api.kit.shapes import Stamped
from portal.core.db.paging import Paging
from portal.festivals.models import Festival
from portal.information import blocks, files
from portal.information.blocks import InfoBlockFields
from portal.information.models import InfoBlock, Topic

blueprint = routes("Information")


class InfoBlockQuery(Paging):
    topic: Topic | None = None
    is_published: bool | None = None


class InfoBlockOut(InfoBlockFields, Stamped):
    files: list[SharedFileOut] = Field(default_factory=list)


def _present(festival: Festival, rows: Sequence[InfoBlock]) -> list[InfoBlockOut]:
    attached = {id_: list(map(SharedFileOut.model_validate, each)) for id_, each in files.of_each(rows).items()}
    return [InfoBlockOut.model_validate(row).model_copy(update={"files": attached[row.id]}) for row in rows]


Collection(
    InfoBlock,
    InfoBlockFields,
    InfoBlockOut,
    blocks.save,
    to_read=Permission.VIEW_PEOPLE,
    to_write=Permission.SEND_MAIL,
    query=InfoBlockQuery,
    sorts=("sort_order", "title"),
    present=_present,
).register(blueprint)
add_file_routes(blueprint, InfoBlock, Permission.VIEW_PEOPLE, blocks.announce)
