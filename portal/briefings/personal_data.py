"""A group's contact, as other people's briefings in the mail log name them."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import partial

from markupsafe import escape
from sqlalchemy import bindparam, select, update

from portal.briefings.models import Briefing, BriefingReceipt
from portal.core.db.database import batches, db
from portal.core.mail.letters import Letter
from portal.core.mail.models import Mail
from portal.participants.personal import DataSubjects, Step

_AT_A_TIME = 200


def as_a_contact(people: DataSubjects) -> Iterator[Step]:
    """Takes their name, phone number and address out of the logged briefings that gave them as someone's contact."""
    if people.everyone:  # Then all mail goes.
        return
    mailed = select(BriefingReceipt.mail_id).join(Briefing).where(Briefing.festival_id == people.festival.id)
    known_as = {each.lower() for each in people.names | people.emails}
    for ids in batches(db.session.scalars(mailed.where(BriefingReceipt.mail_id.is_not(None))).all(), _AT_A_TIME):
        stored = db.session.execute(select(Mail.id, Mail.sealed_letter).where(Mail.id.in_(ids)))
        cleared = {id_: letter for id_, sealed in stored if (letter := _without(Letter.unsealed(sealed), known_as))}
        if cleared:
            yield partial(_store, cleared)


def _without(letter: Letter, known_as: set[str]) -> Letter | None:
    """Returns None if it does not name them. A contact is one paragraph: the group, and under it their details."""
    kept, html = [], letter.body_html or ""
    for paragraph in letter.text.split("\n\n"):
        _group, *details = paragraph.split("\n  ")
        if known_as.isdisjoint(each.lower() for each in details):
            kept.append(paragraph)
        else:
            html = html.replace("".join(f"<br>{escape(each)}" for each in details), "")
    text = "\n\n".join(kept)
    return None if text == letter.text else replace(letter, text=text, body_html=html)


def _store(letters: Mapping[int, Letter]) -> None:
    rows = [{"mail": id_, "sealed_letter": letter.sealed()} for id_, letter in letters.items()]
    db.session.connection().execute(update(Mail).where(Mail.id == bindparam("mail")), rows)
