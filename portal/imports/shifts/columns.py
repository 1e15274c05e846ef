"""Guesses what each column of a shift plan holds. Those for people are found as in a list of people."""

import re
from collections.abc import Mapping, Sequence
from datetime import date
from enum import StrEnum
from typing import NamedTuple

from portal.core.i18n.folding import fold
from portal.imports.people import columns as people_columns
from portal.imports.people import contents
from portal.imports.tables.dates import DateOrder, split_date
from portal.imports.tables.table import Table


class PlanTarget(StrEnum):
    """What a column of a plan can be read as."""

    SECTION = "section"
    TITLE = "title"
    DATE = "date"
    START = "start"
    END_DATE = "end_date"
    END = "end"
    HOURS = "hours"  # The start and the end in one cell.
    PLACES = "places"
    LOCATION = "location"
    NAME = "name"
    FIRST_NAME = "first_name"
    MIDDLE_NAME = "middle_name"
    LAST_NAME = "last_name"
    SECOND_LAST_NAME = "second_last_name"
    EMAIL = "email"
    PHONE = "phone"
    STATUS = "status"
    IGNORE = "ignore"


class PlanColumn(NamedTuple):
    index: int  # type: ignore[assignment]
    title: str
    target: PlanTarget


_HEADERS = {
    PlanTarget.SECTION: """section team department area bereich abteilung sectie afdeling equipe seccion equipo seksjon
        sektion""",
    PlanTarget.TITLE: "shift shiftname title task schicht dienst taak poste turno vakt vagt skift",
    PlanTarget.DATE: """date day datum tag dag dato jour fecha dia data startdate shiftdate datefrom fromdate startdatum
        begindatum anfangsdatum datededebut fechadeinicio startdato weekday wochentag""",
    PlanTarget.START: """start starts starttime startsat from begin beginn von van debut inicio fra fran starttid
        starttijd shiftstart timefrom timein begins anfang startzeit anfangszeit uhrzeitvon schichtbeginn begintijd
        aanvang heurededebut de horadeinicio horainicio desde inizio""",
    PlanTarget.END_DATE: """enddate dateto todate finishdate enddatum einddatum datedefin fechadefin fechafin sluttdato
        slutdato slutdatum""",
    PlanTarget.END: """end ends endtime endsat to until finish ende bis eind einde tot fin til till slutt slut eindtijd
        shiftend timeto timeout finishtime stop endzeit uhrzeitbis schichtende heuredefin horadefin horafin hasta fine
        sluttid""",
    PlanTarget.HOURS: """time times hours timeslot shifttime fromto startend zeit uhrzeit vonbis tijd tijden vantot
        horaire horaires heures horario hora tid""",
    PlanTarget.PLACES: """places slots slotstotal needed capacity platze plekken plazas plasser pladser platser
        peopleneeded volunteersneeded spots bedarf""",
    PlanTarget.LOCATION: "location place where ort locatie lieu lugar sted plats venue einsatzort standort treffpunkt",
    PlanTarget.NAME: """person volunteer volunteers who assignee assignedto worker staff helfer helferin mitarbeiter wer
        vrijwilliger medewerker wie benevole voluntario frivillig""",
}
_TARGETS = {word: target for target, words in _HEADERS.items() for word in words.split()}
_BY_VALUE = {target.value: target for target in PlanTarget}
_NAMES = {_BY_VALUE[target] for target in people_columns.NAMES}
_ANY_NUMBER = {PlanTarget.NAME, PlanTarget.IGNORE}
_ANY_DAY = date(2000, 7, 1)


def header_score(cells: Sequence[str]) -> int:
    targets = [target for cell in cells if "@" not in cell and (target := _own(cell) or _as_in_lists(cell))]
    return len(targets) if len(set(targets)) > 1 else 0


def guess_columns(table: Table) -> list[PlanColumn]:
    of_people, samples = people_columns.guess_columns(table), contents.samples_of(table)
    headers = [table.header.cell(n) if table.header else "" for n in range(table.width)]
    own, targets = [_own(header) for header in headers], [PlanTarget.IGNORE] * table.width
    for target in {each for each in own if each} - {PlanTarget.NAME}:
        rivals = [n for n, each in enumerate(own) if each is target]
        is_dated = target is PlanTarget.DATE  # Of "Day" and "Date", the one that holds dates.
        targets[max(rivals, key=lambda n: is_dated and contents.mostly(_is_date, samples[n]))] = target
    for column in of_people:
        found = _BY_VALUE.get(column.target)
        if found and own[column.index] in (None, PlanTarget.NAME) and found not in targets:
            targets[column.index] = found
    for n, header in enumerate(headers):
        is_numbered = header[-1:].isdigit() and PlanTarget.NAME in (own[n], _as_in_lists(header.rstrip("0123456789 #")))
        if targets[n] is PlanTarget.IGNORE and (
            is_numbered or (own[n] is PlanTarget.NAME and _NAMES.isdisjoint(targets))
        ):
            targets[n] = PlanTarget.NAME
    _settle_times(targets, samples)
    return [PlanColumn(column.index, column.title, targets[column.index]) for column in of_people]


def remapped(columns: Sequence[PlanColumn], mapping: Mapping[str, PlanTarget]) -> list[PlanColumn]:
    """Applies the user's choices, by titles without case. A column that they chose displaces the guessed one."""
    displaced = {mapping[key] for column in columns if (key := column.title.casefold()) in mapping} - _ANY_NUMBER
    return [
        column._replace(
            target=mapping.get(
                column.title.casefold(), PlanTarget.IGNORE if column.target in displaced else column.target
            )
        )
        for column in columns
    ]


def is_plan(columns: Sequence[PlanColumn]) -> bool:
    targets = {column.target for column in columns}
    return PlanTarget.SECTION in targets and has_times(columns)


def has_times(columns: Sequence[PlanColumn]) -> bool:
    targets = {column.target for column in columns}
    return PlanTarget.HOURS in targets or {PlanTarget.START, PlanTarget.END} <= targets


def _own(header: str) -> PlanTarget | None:
    if len(header) > 60:
        return None
    text = fold(header)
    return _TARGETS.get(re.sub("[^a-z]", "", text)) or _TARGETS.get(re.sub(r"\(.*\)|[^a-z]", "", text))


def _as_in_lists(header: str) -> PlanTarget | None:
    return _BY_VALUE.get(people_columns.target_of(header) or "")


def _settle_times(targets: list[PlanTarget], samples: list[list[str]]) -> None:
    """A "Start date" and an "End date" can hold the times too, and "Time" can be the start or the length."""
    for day, time in ((PlanTarget.DATE, PlanTarget.START), (PlanTarget.END_DATE, PlanTarget.END)):
        stands_alone = day in targets and time not in targets and PlanTarget.HOURS not in targets
        if stands_alone and contents.mostly(lambda cell: ":" in cell, samples[targets.index(day)]):
            targets[targets.index(day)] = time
    if PlanTarget.HOURS in targets and PlanTarget.END in targets:
        targets[targets.index(PlanTarget.HOURS)] = (
            PlanTarget.IGNORE if PlanTarget.START in targets else PlanTarget.START
        )


def _is_date(text: str) -> bool:
    try:
        return split_date(text, DateOrder.DAY_FIRST, _ANY_DAY, dates_only=True)[0] is not None
    except ValueError:
        return True  # Perhaps with the month first.
