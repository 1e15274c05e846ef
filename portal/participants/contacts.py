"""Finding people by their email address or phone number, however it is written."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Collection, Iterable
from itertools import product
from typing import Any

from sqlalchemy import ColumnElement, SQLColumnExpression, func, select

from portal.core.db.database import batches, db
from portal.participants.models import Participant

_FEWEST_DIGITS, _MOST_DIGITS = 6, 20


def is_one_of(column: SQLColumnExpression[Any], emails: Collection[str]) -> ColumnElement[bool]:
    """Returns the condition that a column holds one of these lower-case addresses, in any letter case.

    A database may lower ASCII letters only, so addresses with other letters are compared here.
    """
    matches: ColumnElement[bool] = func.lower(column).in_(emails)
    if unusual := {email for email in emails if not email.isascii()}:
        stored = db.session.scalars(select(column).where(column.regexp_match("[^ -~]")).distinct())
        matches |= column.in_([each for each in stored if each.lower() in unusual])
    return matches


def by_emails(festival_id: int, emails: Iterable[str]) -> dict[str, list[Participant]]:
    """Finds participants by their address in lower case. A family may share one."""
    found: dict[str, list[Participant]] = defaultdict(list)
    for batch in batches({email.lower() for email in emails}):
        query = Participant.of(festival_id).where(is_one_of(Participant.email, batch))
        for person in sorted(db.session.scalars(query), key=lambda person: person.id):
            found[(person.email or "").lower()].append(person)
    return found


def by_email(festival_id: int, email: str) -> list[Participant]:
    return by_emails(festival_id, [email])[email.lower()]


def by_phone(festival_id: int, number: str) -> list[Participant]:
    digits = _digits(number)
    if not _FEWEST_DIGITS <= len(digits) <= _MOST_DIGITS or any(sign.isalpha() for sign in number):
        return []
    ending = "%" + "%".join(digits[-_FEWEST_DIGITS:]) + "%"
    likely = db.session.scalars(Participant.of(festival_id).where(Participant.phone.like(ending)))
    return [person for person in likely if same_number(number, person.phone or "")]


def same_number(this: str, that: str) -> bool:
    """Tells whether two phone numbers are the same.

    A country's code may be missing from either, but two different ones never match.
    """
    import phonenumbers  # Large, and few requests need it.

    good = (phonenumbers.MatchType.EXACT_MATCH, phonenumbers.MatchType.NSN_MATCH)
    return any(phonenumbers.is_number_match(*pair) in good for pair in product(_readings(this), _readings(that)))


def _readings(number: str) -> set[str]:
    digits = _digits(number)
    if re.match(r"\D*[+＋]", number):
        return {f"+{digits}"}
    return {digits, digits.lstrip("0"), "+" + re.sub("^(00|011)", "", digits)}


def _digits(text: str) -> str:
    return "".join(str(unicodedata.decimal(sign)) for sign in text if sign.isdecimal())
