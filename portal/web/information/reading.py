"""Information as its readers get it: on a personal page, and on a group's link."""

from collections.abc import Sequence
from typing import Any

from flask.typing import ResponseReturnValue

from portal.accounts.guard import public
from portal.allocations.receiving_groups import joins_as
from portal.core.problems import not_found
from portal.documents import documents
from portal.festivals.models import Festival
from portal.information import blocks, files
from portal.information.models import InfoBlock
from portal.participants.models import Group
from portal.web.allocations.roster import open_link
from portal.web.kit.secret_pages import secret_pages
from portal.web.passes.cards import PersonalPage, open_page

blueprint = secret_pages("information_files")


def card(page: PersonalPage) -> dict[str, Any] | None:
    """Shows the published information that is meant for the person."""
    theirs = blocks.of_person(page.festival, page.person)
    return {"blocks": theirs, "files": files.of_each(theirs)} if theirs else None


def for_group(festival: Festival, group: Group) -> tuple[list[InfoBlock], dict[int, Any]]:
    """Returns what someone who joins through a group's link can read, and its files."""
    joined = [each for each in (group.id, group.link_crowd_type_id) if each]
    theirs = blocks.meant_for(blocks.published(festival), joins_as(group), joined)
    return theirs, files.of_each(theirs)


@blueprint.get("/pass/<token>/files/<int:file_id>")
@public
def of_person(token: str, file_id: int) -> ResponseReturnValue:
    page = open_page(token)
    return _send(blocks.of_person(page.festival, page.person), file_id)


@blueprint.get("/roster/<token>/files/<int:file_id>")
@public
def of_group(token: str, file_id: int) -> ResponseReturnValue:
    festival, link = open_link(token)
    return _send(for_group(festival, Group.get(festival.id, link.group_id))[0], file_id)


def _send(readable: Sequence[InfoBlock], file_id: int) -> ResponseReturnValue:
    for block in readable:
        if file_id in block.document_ids:
            return documents.send(files.get(block, file_id))
    raise not_found()
