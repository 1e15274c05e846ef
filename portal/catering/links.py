"""The link at which a caterer reads the sheet."""

from portal.catering.models import CatererLink
from portal.core.db.database import db
from portal.core.db.locks import lock
from portal.core.http.urls import absolute_url
from portal.festivals.models import Festival


def find(festival: Festival) -> CatererLink | None:
    return db.session.scalar(CatererLink.of(festival.id))


def renew(festival: Festival) -> CatererLink:
    """Makes the link, or a new one that ends the old."""
    lock(Festival, [festival.id])
    link = (find(festival) or CatererLink(festival_id=festival.id)).with_new_token()
    db.session.add(link)
    db.session.flush()
    return link


def end(festival: Festival) -> None:
    lock(Festival, [festival.id])
    if link := find(festival):
        db.session.delete(link)


def url_of(link: CatererLink) -> str:
    return absolute_url("caterer.show", token=link.token)
