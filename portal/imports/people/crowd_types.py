"""Which of a festival's crowd types a list's word for a type stands for.

"Volunteer" is read as the type crew. Where a festival tells the two apart by a crowd type, that must not be lost.
"""

from collections.abc import Iterable
from typing import NamedTuple

from portal.engine.enums import ParticipantType
from portal.imports.people.vocabulary import phrases, squash

_VOLUNTEERS = phrases(
    """volunteer, volunteers, helfer, helferin, helferinnen, helfende, freiwillige, freiwilliger, vrijwilliger,
    vrijwilligers, bénévole, bénévoles, voluntario, voluntaria, voluntarios, volontario, frivillig, volontär"""
)
_PRESS = phrases("press, media, journalist, journalists, journalistin, presse, medien, pers, prensa, stampa")
_SUPPLIERS = phrases(
    """supplier, suppliers, lieferant, lieferantin, lieferanten, lieferant:in, dienstleister, leverancier, leveranciers,
    fournisseur, fournisseurs, proveedor, proveedores"""
)
_SPONSORS = phrases("sponsor, sponsors, sponsoren, sponsorin, sponsor:in")
_ALIKE = (
    (_VOLUNTEERS, ParticipantType.CREW),
    (_SUPPLIERS, ParticipantType.CREW),
    (_PRESS, ParticipantType.GUEST),
    (_SPONSORS, ParticipantType.GUEST),
)


class CrowdType(NamedTuple):
    name: str
    participant_type: ParticipantType | None  # Of its people, if its name tells.


def by_word(names: Iterable[str]) -> dict[str, CrowdType]:
    """Returns crowd types by each squashed word that stands for one: its own name, or else that in another language."""
    own: dict[str, CrowdType] = {}
    alike: dict[str, CrowdType] = {}
    for name in names:
        key = squash(name) or name
        own[key] = CrowdType(name, None)
        for words, participant_type in _ALIKE:
            if key in words:
                own[key] = CrowdType(name, participant_type)
                alike = dict.fromkeys(words, own[key]) | alike
    return alike | own


def may_be_named_in(title: str) -> bool:
    """Tells whether a column is headed as a type or a category, although it holds no word that we know as a type."""
    return squash(title) in ("type", "typ") or "ategor" in squash(title)
