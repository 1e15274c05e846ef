"""The language that an account has chosen."""

from collections.abc import Collection

from sqlalchemy import ForeignKey, select
from sqlalchemy.orm import Mapped, mapped_column

from portal.accounts.models import User
from portal.core.audit.tables import NotAudited
from portal.core.db.database import Model, batches, db, upsert


class LanguageChoice(Model):
    __tablename__ = "language_choices"
    __audit__ = NotAudited.MACHINERY

    user_id: Mapped[int] = mapped_column(ForeignKey("users.id", ondelete="CASCADE"), primary_key=True)
    language: Mapped[str]


def choose(user_id: int, language: str) -> None:
    new = upsert(LanguageChoice.table()).values(user_id=user_id, language=language)
    db.session.execute(new.on_conflict_do_update(index_elements=["user_id"], set_={"language": language}))


def language_of(user_id: int) -> str | None:
    return db.session.scalar(select(LanguageChoice.language).filter_by(user_id=user_id))


def by_address(emails: Collection[str]) -> dict[str, str]:
    """Returns the language that each account has chosen, by its address in lower case."""
    chosen = select(User.email, LanguageChoice.language).join(LanguageChoice)
    found = (db.session.execute(chosen.where(User.email.in_(batch))) for batch in batches(list(emails)))
    return {email: language for rows in found for email, language in rows}
