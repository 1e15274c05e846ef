"""Guesses what each column of a list of groups holds, and which kind of group a word stands for."""

import re
from collections.abc import Mapping, Sequence
from enum import StrEnum, auto
from typing import NamedTuple

from portal.allocations.receiving_groups import JOINS_AS
from portal.core.fields import tidy_line
from portal.core.i18n.folding import fold
from portal.core.i18n.labels import Labels
from portal.core.i18n.translation import N_, _
from portal.core.problems import invalid
from portal.engine.enums import GroupKind
from portal.festivals.models import Festival
from portal.imports.people import columns as people_columns
from portal.imports.people import contents, days
from portal.imports.people.vocabulary import Target, phrases, squash
from portal.imports.tables.table import Table


class GroupTarget(StrEnum):
    """What a column of a list of groups can be read as."""

    NAME = auto()  # Of a group of any kind.
    PERFORMANCE = auto()
    COMPANY = auto()
    SECTION = auto()
    GUEST_LIST = auto()
    KIND = auto()
    CONTACT = auto()
    FIRST_NAME = auto()
    LAST_NAME = auto()
    EMAIL = auto()
    PHONE = auto()
    CROWD_TYPE = auto()
    ARRIVAL = auto()
    DEPARTURE = auto()
    DAYS = auto()
    DAY = auto()
    IGNORE = auto()


LABELS = Labels(
    GroupTarget,
    {
        "name": N_("Name of the group"),
        "performance": N_("Name of an act"),
        "company": N_("Name of a company"),
        "section": N_("Name of a team"),
        "guest_list": N_("Name of a guest list"),
        "kind": N_("Kind of group"),
        "contact": N_("Contact: name"),
        "first_name": N_("Contact: first name"),
        "last_name": N_("Contact: last name"),
        "email": N_("Contact: email"),
        "phone": N_("Contact: phone"),
        "crowd_type": N_("Crowd type for its link"),
        "arrival": N_("First day on site"),
        "departure": N_("Last day on site"),
        "days": N_("Days on site"),
        "day": N_("On site that day (yes or no)"),
        "ignore": N_("Leave out"),
    },
)


class GroupColumn(NamedTuple):
    index: int  # type: ignore[assignment]
    title: str
    target: GroupTarget


NAMES_OF_A_KIND = {GroupTarget(kind): kind for kind in JOINS_AS}
NAMES = (GroupTarget.NAME, *NAMES_OF_A_KIND)
DAY_TARGETS = (GroupTarget.ARRIVAL, GroupTarget.DEPARTURE, GroupTarget.DAYS, GroupTarget.DAY)

_KIND_WORDS = {
    GroupKind.PERFORMANCE: """performance, performances, act, acts, band, bands, artist, artists, performer,
        performers, line up, auftritt, künstler, artiest, artiesten, optreden, artiste, artistes, artista, artistas,
        banda, artister, kunstner""",
    GroupKind.COMPANY: """company, companies, supplier, suppliers, vendor, vendors, contractor, contractors, trader,
        traders, business, organisation, organization, firma, firmen, lieferant, lieferanten, dienstleister, händler,
        unternehmen, bedrijf, bedrijven, leverancier, leveranciers, organisatie, fournisseur, fournisseurs, prestataire,
        société, entreprise, proveedor, proveedores, empresa, leverandør, leverandører, leverantör, bedrift, företag""",
    GroupKind.SECTION: """section, sections, team, teams, department, departments, bereich, bereiche, abteilung,
        afdeling, afdelingen, ploeg, équipe, equipo, seksjon""",
    GroupKind.GUEST_LIST: "guest list, guest lists, gästeliste, gästelisten, gastenlijst, gastenlijsten",
    GroupKind.ROLE: "role, rolle, rol, funktion, functie",
    GroupKind.CROWD_TYPE: "crowd type, personenkreis, doelgroep",
    GroupKind.TAG: "tag, label, schlagwort, tag schlagwort",
    GroupKind.FORM: "form, formular, formulier",
}
_KINDS = {word: kind for kind, text in _KIND_WORDS.items() for word in phrases(text)}
_HEADERS = {
    GroupTarget.NAME: """group, groups, group name, name of the group, gruppe, gruppenname, groep, groepsnaam, groupe,
        grupo, act or supplier, act supplier, artist supplier, band company""",
    GroupTarget.KIND: "kind, type, category, group type, kind of group, art, typ, kategorie, soort, categorie, tipo",
    GroupTarget.CONTACT: """contact, contact person, contact name, main contact, primary contact, tour manager, tm,
        manager, production manager, agent, rep, representative, lead, kontakt, kontaktperson, ansprechpartner,
        ansprechpartnerin, ansprechperson, tourmanager, contactpersoon, personne de contact, responsable, contacto,
        persona de contacto""",
    GroupTarget.CROWD_TYPE: "crowd type, crowd type for its link, joins as, personenkreis, doelgroep",
}
_MEANINGS = {phrase: target for target, text in _HEADERS.items() for phrase in phrases(text)}
_WORD_FOR_NAME = re.compile(r"^(name(of|der|des)?(the)?|naam(van)?|nom(du|de)?|nombre(del?)?)|s?(name|naam|navn|namn)$")
_OF_A_PERSON = {
    Target.NAME: GroupTarget.CONTACT,
    Target.FIRST_NAME: GroupTarget.FIRST_NAME,
    Target.LAST_NAME: GroupTarget.LAST_NAME,
    Target.EMAIL: GroupTarget.EMAIL,
    Target.PHONE: GroupTarget.PHONE,
}
_OF_THE_CONTACT = {
    GroupTarget.EMAIL: re.compile(r"mail|courriel|correo|e-?post"),
    GroupTarget.PHONE: re.compile(r"phone|mobi[el]|\btel\b|telefo|handy|\bcell\b|\btlf\b"),
    GroupTarget.FIRST_NAME: re.compile(r"first ?name|vorname|voornaam"),
    GroupTarget.LAST_NAME: re.compile(r"last ?name|surname|nachname|achternaam"),
}
_NOT_THE_CONTACT = re.compile(r"invoic|billing|account|emergency|rechnung|notfall|factu|nood")


def kind_named(word: str) -> GroupKind | None:
    """Tells which kind of group a word such as "Band", "Suppliers" or "Name of act" stands for."""
    key = squash(word[:60])
    return _KINDS.get(key) or _KINDS.get(_WORD_FOR_NAME.sub("", key))


def header_score(cells: Sequence[str]) -> int:
    known = {squash(cell) for cell in cells if "@" not in cell and _by_header(cell)}
    return len(known) if len(known) > 1 or len(list(filter(None, cells))) == 1 else 0


def heads_its_names(table: Table) -> bool:
    """Tells whether the first row is a header with one known word, such as "Act" beside the names of items."""
    if len(table.rows) < 2:
        return False
    first, *others = table.rows[:50]
    return not any(re.search(r"@|^[\d\s+]+$", cell) for cell in first.cells) and any(
        _by_header(cell) in NAMES and not any(kind_named(row.cell(n)) for row in others)
        for n, cell in enumerate(first.cells)
    )


def guess_columns(table: Table, festival: Festival) -> list[GroupColumn]:
    titles, samples = [each.title for each in people_columns.guess_columns(table)], contents.samples_of(table)
    headers = [table.header.cell(n) if table.header else "" for n in range(table.width)]
    meant = [_by_header(header) for header in headers]
    _settle_names(meant, headers, table)
    for n, sample in enumerate(samples):
        if meant[n] is GroupTarget.KIND and sample and not _holds_kinds(sample, meant):
            meant[n] = None  # A supplier's trade, or an act's genre.
        if meant[n] in (None, GroupTarget.CONTACT) and not _NOT_THE_CONTACT.search(fold(headers[n])):
            meant[n] = _by_content(sample, meant[n], meant)
    if not set(meant) & set(NAMES):
        _take_first_free(meant, samples, GroupTarget.NAME)
    if table.header is None:
        _take_first_free(meant, samples, GroupTarget.CONTACT)
    targets = [each if each and each not in meant[:n] else GroupTarget.IGNORE for n, each in enumerate(meant)]
    free = [
        people_columns.Column(n, title, Target.IGNORE if meant[n] else Target.FIELD) for n, title in enumerate(titles)
    ]
    for column in days.with_day_columns(table, free, festival):
        if column.target not in (Target.IGNORE, Target.FIELD):
            targets[column.index] = GroupTarget(column.target)
    return [GroupColumn(n, title, targets[n]) for n, title in enumerate(titles)]


def remapped(columns: Sequence[GroupColumn], mapping: Mapping[str, GroupTarget]) -> list[GroupColumn]:
    """Applies the user's choices, by titles without case. A column that they chose displaces the guessed one."""
    chosen = {tidy_line(title).casefold(): target for title, target in mapping.items()}
    if unknown := chosen.keys() - {column.title.casefold() for column in columns}:
        raise invalid("mapping", _("The list has no column called %(title)s.", title=min(unknown)))
    displaced = set(chosen.values()) - {GroupTarget.DAY, GroupTarget.DAYS}
    return [
        each._replace(
            target=chosen.get(each.title.casefold(), GroupTarget.IGNORE if each.target in displaced else each.target)
        )
        for each in columns
    ]


def _by_header(header: str) -> GroupTarget | None:
    if not header or len(header) > 60:
        return None
    text = fold(re.sub(r"\(.*?\)", "", header))
    if target := _MEANINGS.get(squash(text)) or _MEANINGS.get(_WORD_FOR_NAME.sub("", squash(text))):
        return target
    if (kind := kind_named(text)) in NAMES_OF_A_KIND.values():
        return GroupTarget(str(kind))
    if _NOT_THE_CONTACT.search(text):
        return None
    found = (target for target, pattern in _OF_THE_CONTACT.items() if pattern.search(text))
    return next(found, None) or _OF_A_PERSON.get(people_columns.target_of(header) or Target.IGNORE)


def _settle_names(meant: list[GroupTarget | None], headers: Sequence[str], table: Table) -> None:
    """A plain "Name" is the group's, unless another column names that. Of two names on a row, the first counts."""
    plain = [n for n, header in enumerate(headers) if people_columns.target_of(header) is Target.NAME]
    plain = [n for n in plain if meant[n] is GroupTarget.CONTACT and squash(headers[n]) not in _MEANINGS]
    named = [n for n, each in enumerate(meant) if each in NAMES]
    has_contact = any(each is GroupTarget.CONTACT and n not in plain for n, each in enumerate(meant))
    if plain and (not named or (has_contact and plain[0] < named[0])):
        meant[plain[0]], named = GroupTarget.NAME, [plain[0], *named]
    for n in named[1:]:
        if any(row.cell(n) and row.cell(named[0]) for row in table.rows):  # Such as an act's agency.
            meant[n] = None


def _holds_kinds(sample: Sequence[str], meant: Sequence[GroupTarget | None]) -> bool:
    """Where a header says what the groups are, a column must plainly say otherwise."""
    if set(meant) & set(NAMES_OF_A_KIND):
        return all(map(kind_named, sample))
    return any(map(kind_named, sample))


def _by_content(
    sample: Sequence[str], guess: GroupTarget | None, meant: Sequence[GroupTarget | None]
) -> GroupTarget | None:
    if GroupTarget.EMAIL not in meant and contents.mostly(contents.has_email, sample):
        return GroupTarget.EMAIL
    if GroupTarget.PHONE not in meant and contents.mostly(contents.is_phone, sample):
        return GroupTarget.PHONE
    return guess


def _take_first_free(meant: list[GroupTarget | None], samples: Sequence[Sequence[str]], target: GroupTarget) -> None:
    test = contents.could_be_name if target is GroupTarget.NAME else contents.is_full_name
    if free := [n for n, each in enumerate(meant) if each is None and contents.mostly(test, samples[n])]:
        meant[free[0]] = target
