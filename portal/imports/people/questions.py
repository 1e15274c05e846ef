"""What the reader of a list asks the user, once for all the rows that it concerns."""

import re
from collections.abc import Iterator, Mapping, Sequence

from portal.core.i18n.folding import fold
from portal.core.i18n.translation import _, ngettext
from portal.engine.enums import ParticipantType
from portal.imports.people import contents, nobody
from portal.imports.people.columns import NAMES, Column
from portal.imports.people.entries import EntryReader, word_key
from portal.imports.people.exported import FIELD_MARK
from portal.imports.people.vocabulary import Target
from portal.imports.tables.dates import DateOrder
from portal.imports.tables.findings import Question, RowProblem, ask_date_order
from portal.imports.tables.headers import SOMEONE_ELSE
from portal.imports.tables.table import Row, Table

_WORDS_AT_ONCE = 20  # More are asked about when these are answered.
_OF_A_NAME = re.compile(r"name|naam|\bnom|apellido|cognom|navn|namn|nimi|initial|voorletter|patronym|family|given")
_NOT_OF_THEIR_NAME = re.compile(
    r"nick|user|file|phonetic|prefix|suffix|title|stage|artist|band|company|event|ticket|product|team|group|shift|pet"
    r"|preferred|display|badge|account|hotel|school|street|spitz|benutzer|kunstler|bijnaam|artiesten|maiden|birth|geburt"
)


def unknown_words(reader: EntryReader) -> Iterator[RowProblem]:
    """Yields one problem for each word that keeps rows from being read."""
    for (option, _key), word in reader.words.items():
        if not word.refused:
            continue
        if option == "types":
            message = ngettext(
                "“%(word)s” is not a known type. Say whether it means crew, guest or artist party.",
                "“%(word)s” is not a known type, in %(num)d rows. Say whether it means crew, guest or artist party.",
                len(word.refused),
                word=word.text,
            )
        else:
            message = ngettext(
                "“%(word)s” is not a known status. Say whether it means active or cancelled.",
                "“%(word)s” is not a known status, in %(num)d rows. Say whether it means active or cancelled.",
                len(word.refused),
                word=word.text,
            )
        yield RowProblem(word.refused, word.column, message)


def about_words(
    reader: EntryReader, types: Mapping[str, ParticipantType], statuses: Mapping[str, str]
) -> Iterator[Question]:
    given: dict[str, Mapping[str, str]] = {"types": types, "statuses": statuses}
    answers = {(option, word_key(word)): answer for option in given for word, answer in given[option].items()}
    unanswered = [key for key in reader.words if key not in answers][:_WORDS_AT_ONCE]
    for key, word in reader.words.items():
        if key not in answers and key not in unanswered:
            continue
        if key[0] == "types":
            text = _("The type “%(word)s” means", word=word.text)
            choices = [("crew", _("Crew")), ("travel_party", _("Artist party")), ("guest", _("Guest"))]
            choices.append(("responder", _("Applicant")))
            otherwise = None if word.refused or key in answers else _("The same as no type")
        else:
            text, otherwise = _("The status “%(word)s” means", word=word.text), None
            choices = [("active", _("Active: they get a code")), ("cancelled", _("Cancelled: they get no code"))]
        yield Question(key[0], word.text, text, choices, answers.get(key), otherwise, word.rows)


def about_name_parts(table: Table, columns: Sequence[Column]) -> Iterator[Question]:
    """Asks about each unread column that seems to hold a part of the name."""
    targets = {column.target for column in columns}
    if Target.OWN_ID in targets or table.is_typed:
        return
    samples = contents.samples_of(table)
    named = [column.index for column in columns if column.target in NAMES]
    read = [cell for index in named for cell in samples[index]]
    known = set(" ".join(read).casefold().split())
    has_both = {Target.FIRST_NAME, Target.LAST_NAME} <= targets
    is_whole = has_both or (Target.NAME in targets and contents.mostly(lambda cell: " " in cell, read))
    parts = {
        Target.FIRST_NAME: _("The first name"),
        Target.MIDDLE_NAME: _("A middle name or a prefix"),
        Target.LAST_NAME: _("The last name"),
        Target.SECOND_LAST_NAME: _("A second last name"),
    }
    choices = [(target.value, text) for target, text in parts.items() if target not in targets]
    for column in columns:
        sample = samples[column.index]
        if column.target is not Target.FIELD or not choices or not contents.mostly(contents.is_name_part, sample):
            continue
        is_beside = any(abs(column.index - index) == 1 for index in named)
        is_untitled = not (table.header and table.header.cell(column.index))
        is_varied = len(set(sample)) * 2 > len(sample)
        title = fold(column.title)
        if _NOT_OF_THEIR_NAME.search(title) or SOMEONE_ELSE.search(title) or column.title.startswith(FIELD_MARK):
            continue
        seems_so = _OF_A_NAME.search(title) or (
            is_beside and is_varied and (not is_whole or (is_untitled and has_both))
        )
        if seems_so and not contents.mostly(lambda cell: known.issuperset(cell.casefold().split()), sample):
            text = _("Is “%(title)s”, with “%(example)s”, part of the name?", title=column.title, example=sample[0])
            yield Question("mapping", column.title, text, choices, None, _("No, keep it as an extra field"))


def about_dates(reader: EntryReader, swappable_days: Sequence[int], answer: DateOrder | None) -> Iterator[Question]:
    """Asks once for dates of birth and days on site. The latter open gates, so nothing is assumed of them."""
    if reader.swappable_births or swappable_days:
        assumes = reader.assumes_day_first and not swappable_days
        question = ask_date_order(answer, _("Assume that the day comes first") if assumes else None)
        question.rows = sorted({*reader.swappable_births, *swappable_days})
        yield question


def about_titles(rows: Sequence[Row], answer: str | None) -> Iterator[Question]:
    if rows:
        text = _("What stands above the header (%(lines)s) is", lines=_some_of(rows))
        numbers = [row.number for row in rows]
        yield Question("titles", None, text, [("people", _("People to import"))], answer, _("A title"), numbers)


def about_subheadings(rows: Sequence[Row], answer: str | None) -> Iterator[Question]:
    if rows:
        text = _("The subheadings (%(lines)s) are", lines=_some_of(rows))
        choices = [("sections", _("The teams of the people below them")), ("people", _("People to import"))]
        yield Question("subheadings", None, text, choices, answer, _("To be skipped"), [row.number for row in rows])


def _some_of(rows: Sequence[Row]) -> str:
    return ", ".join(nobody.heading_in(row)[:40] for row in rows[:3]) + ("…" if len(rows) > 3 else "")
