"""Makes sure that all machines on one PostgreSQL have the same keys and the same folder of files."""

import logging
import secrets

from sqlalchemy import select
from sqlalchemy.exc import DBAPIError
from sqlalchemy.orm import Mapped, mapped_column

from portal.core.audit.tables import NotAudited
from portal.core.db import work
from portal.core.db.database import Json, Model, db, is_sqlite, upsert
from portal.core.files import storage
from portal.core.problems import Problem, conflict
from portal.core.security.keys import Keys
from portal.core.settings import current_settings

_MARK = ".installation"
_ADOPT = "If {} lost for good, run `stagedoor adopt`."

logger = logging.getLogger(__name__)


class Installation(Model):
    """One row, written by the first machine to start."""

    __tablename__ = "installation"
    __table_args__ = ({"info": {"is_copied": False}},)  # A restored backup is a new installation.
    __audit__ = NotAudited.MACHINERY

    id: Mapped[int] = mapped_column(primary_key=True, autoincrement=False)
    key_names: Mapped[list[str]] = mapped_column(Json)  # Of every key that something may be encrypted with.
    folder_mark: Mapped[str]  # Also written in the folder.


def join() -> None:
    """Raises if this machine would write what the others cannot read. With SQLite there are no others."""
    if is_sqlite():
        return
    with work.unit_of_work():
        installation = _lock_or_found()
        if problem := wrong_keys(installation) or wrong_folder(installation):
            raise problem
        installation.key_names = list(dict.fromkeys([_key_names()[0], *installation.key_names]))


def join_if_reachable() -> None:
    """Joins the installation if it can, for a process that must also start while the database is down."""
    try:
        join()
    except DBAPIError as error:
        logger.warning("This machine's keys and files were not compared with the others': %s", error.orig)


def adopt() -> None:
    """Makes this machine's keys and folder the ones that all others must have."""
    if not is_sqlite():
        with work.unit_of_work():
            installation = _lock_or_found()
            installation.key_names, installation.folder_mark = _key_names(), _mark_the_folder()


def find_installation() -> Installation | None:
    return None if is_sqlite() else db.session.get(Installation, 1)


def wrong_keys(installation: Installation) -> Problem | None:
    if set(installation.key_names) <= set(_key_names()):
        return None
    message = (
        "This machine lacks a secret key that the database is used with. Give every machine the same "
        "STAGEDOOR_SECRET_KEY and STAGEDOOR_FORMER_SECRET_KEYS. A generated or restored key is in secret.key in the "
        "first machine's data folder. "
    )
    return conflict("wrong_secret_key", message + _ADOPT.format("the key is"))


def wrong_folder(installation: Installation) -> Problem | None:
    if _find_mark() == installation.folder_mark:
        return None
    message = (
        f"{storage.path_of('')} is not the folder of uploads that the database is used with. Mount the one shared "
        "folder on every machine, and name it in STAGEDOOR_FILES_DIR. "
    )
    return conflict("wrong_files_folder", message + _ADOPT.format("the folder is"))


def _lock_or_found() -> Installation:
    """Of machines that start together, the others wait at the insert until the first has marked its folder."""
    new = upsert(Installation.table()).values(id=1, key_names=_key_names(), folder_mark="")
    db.session.execute(new.on_conflict_do_nothing())
    locked = select(Installation).with_for_update().execution_options(populate_existing=True)
    installation = db.session.scalars(locked).one()
    installation.folder_mark = installation.folder_mark or _mark_the_folder()
    return installation


def _key_names() -> list[str]:
    return Keys(current_settings()).names  # Read again, as a restore replaces them.


def _find_mark() -> str | None:
    try:
        return storage.path_of(_MARK).read_text()
    except FileNotFoundError:
        return None


def _mark_the_folder() -> str:
    if not (mark := _find_mark()):
        mark = secrets.token_hex(16)
        with storage.writing(_MARK) as file:
            file.write(mark.encode())
    return mark
