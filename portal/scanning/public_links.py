"""Links that open one checkpoint to whoever has them."""

from sqlalchemy import select

from portal.core.database import db
from portal.core.keys import fingerprint
from portal.core.links import absolute_url
from portal.core.problems import conflict
from portal.core.sealing import unseal
from portal.core.secret_links import new_stored_token
from portal.core.translation import _
from portal.scanning.models import Checkpoint


def renew(checkpoint: Checkpoint) -> None:
    checkpoint.link_hash, checkpoint.sealed_link = new_stored_token()


def close(checkpoint: Checkpoint) -> None:
    checkpoint.link_hash = checkpoint.sealed_link = None


def rotate(checkpoint: Checkpoint) -> Checkpoint:
    if not checkpoint.is_public:
        raise conflict("not_public", _("This checkpoint has no public link."))
    renew(checkpoint)
    return checkpoint


def url_of(sealed_link: bytes | None) -> str | None:
    return absolute_url("link_scan.page", token=unseal(sealed_link)) if sealed_link else None


def find_checkpoint(token: str) -> Checkpoint | None:
    return db.session.scalar(select(Checkpoint).filter_by(link_hash=fingerprint(token), deleted_at=None))
