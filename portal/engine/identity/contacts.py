"""Compares contacts: email addresses, phone numbers in any spelling, and dates of birth."""

import re
import unicodedata
from collections.abc import Iterable
from datetime import date
from typing import NamedTuple

from rapidfuzz.distance import OSA

EMAIL, PHONE, DATE_OF_BIRTH = "email", "phone", "date_of_birth"

_NOT_DIGITS = re.compile(r"\(0\)|\D")
_KEY_DIGITS = 7  # The shortest national numbers.
_COMPARED_DIGITS = 9  # Before these stands what depends on where one calls from.


class Contact(NamedTuple):
    """Contacts that agree have the same `kind` and `key`."""

    kind: str
    key: str
    digits: str = ""  # Of a phone number, after a "+" if it names its country.


def contacts_of(email: str | None, phone: str | None, date_of_birth: date | None) -> tuple[Contact, ...]:
    contacts = []
    if email and (address := email_key(email)):
        contacts.append(Contact(EMAIL, address))
    if phone and (digits := _digits(phone)):
        international = phone.lstrip(" (").startswith(("+", "00"))
        contacts.append(Contact(PHONE, digits[-_KEY_DIGITS:], "+" * international + digits))
    if date_of_birth:
        contacts.append(Contact(DATE_OF_BIRTH, date_of_birth.isoformat()))
    return tuple(contacts)


def email_key(email: str) -> str:
    """Returns an address without its case. It keeps ß, since straße and strasse are two domains."""
    return (email if email.isascii() else unicodedata.normalize("NFC", email)).strip().lower()


def phone_key(phone: str) -> str:
    """Returns the digits that every spelling of a number shares, or nothing if it is no number."""
    return _digits(phone)[-_KEY_DIGITS:]


def agree(one: Contact, other: Contact) -> bool:
    if one.key != other.key or one.kind != other.kind:
        return False
    if one.digits == other.digits:
        return True
    if one.digits[0] == other.digits[0] == "+" and one.digits[:3] != other.digits[:3]:
        return False
    first, second = one.digits.lstrip("+"), other.digits.lstrip("+")
    length = min(len(first), len(second), _COMPARED_DIGITS)
    return first[-length:] == second[-length:]


def compare_contacts(ones: Iterable[Contact], others: Iterable[Contact]) -> tuple[set[str], set[str]]:
    """Returns the kinds of contact that agree, and those that both sides have and that conflict."""
    agreeing, compared = set(), set()
    for one in ones:
        for other in others:
            if one.kind == other.kind:
                compared.add(one.kind)
                if agree(one, other):
                    agreeing.add(one.kind)
    return agreeing, compared - agreeing


def emails_are_near(one: str, other: str) -> bool:
    """Tells whether two keys differ by one slip. A number is none: jan.smit2 is how a namesake gets an address."""
    return OSA.distance(one, other, score_cutoff=1) == 1 and _NOT_DIGITS.sub("", one) == _NOT_DIGITS.sub("", other)


def near_email_keys(key: str) -> set[str]:
    """Returns texts of which a near address shares at least one."""
    return {key, *(key[:at] + key[at + 1 :] for at in range(len(key)) if not key[at].isdigit())}


def _digits(phone: str) -> str:
    digits = phone if phone.isdecimal() else _NOT_DIGITS.sub("", phone)
    return (digits if digits.isascii() else "".join(str(int(digit)) for digit in digits)).lstrip("0")
