"""Links that open one checkpoint to whoever has them."""

from sqlalchemy import select

from portal.core.db.database import db
from portal.core.http.urls import absolute_url
from portal.core.i18n.translation import _
from portal.core.problems import conflict
from portal.core.security.keys import fingerprint, unseal
from portal.core.security.secret_links import new_stored_token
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
