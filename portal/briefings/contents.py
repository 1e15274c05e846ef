"""Fills a briefing's blocks in for each reader. The mail, the page and the PDF are all made from what this gives."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date, datetime
from functools import cached_property
from urllib.parse import quote

from portal.allocations.models import Contact
from portal.briefings.blocks import BlockType, BriefingBlock
from portal.briefings.briefings import blocks_of
from portal.briefings.models import Briefing
from portal.campaigns import merge_fields
from portal.core import markdown
from portal.core.i18n import times
from portal.core.i18n.translation import _
from portal.credentials.lookup import printable_codes
from portal.documents.models import Document
from portal.engine.enums import GroupKind, ItemType
from portal.entitlements.holdings import holdings_of_many
from portal.festivals import day_lists
from portal.festivals.models import Festival
from portal.information import blocks as information
from portal.information import files
from portal.information.models import InfoBlock, Topic
from portal.participants import members
from portal.participants.models import Group, Participant
from portal.passes.contents import HeldItem, descriptions_of, lines_of, shifts_ahead, span_in_words
from portal.requirements import progress
from portal.requirements.locks import locked_zones
from portal.requirements.models import RequirementKind

# A guest has no need of the phone number of whoever put them on a list.
_WITH_CONTACTS = (GroupKind.SECTION, GroupKind.PERFORMANCE, GroupKind.COMPANY)


@dataclass(frozen=True)
class Row:
    title: str
    lines: Sequence[str]
    links: Mapping[str, str] = field(default_factory=dict)  # Where some of the lines lead.
    action: tuple[str, str] | None = None  # A text, and an address on their own page. The PDF leaves it out.


@dataclass(frozen=True)
class Piece:
    """One part of someone's briefing. All but `text` is plain text."""

    heading: str | None
    text: str | None = None  # Markdown.
    values: markdown.Values | None = None  # For its merge fields.
    rows: Sequence[Row] = ()
    code: str | None = None
    files: Sequence[Document] = ()
    is_information: bool = False  # Its files are served with the information, and not with the briefing.


class Contents:
    """A briefing for some people. It reads what each kind of block needs once for all of them, and writes nothing."""

    def __init__(self, festival: Festival, briefing: Briefing, people: Sequence[Participant], now: datetime) -> None:
        self._festival, self._briefing, self._now = festival, briefing, now
        self._ids, self._blocks = [each.id for each in people], blocks_of(briefing)
        self._types = {each.type for each in self._blocks}
        self._codes = printable_codes(self._ids) if BlockType.CODE in self._types else {}
        self._shifts = shifts_ahead(self._ids, now) if BlockType.SHIFTS in self._types else {}
        self._holdings = dict(holdings_of_many(festival, self._ids)) if BlockType.ENTITLEMENTS in self._types else {}
        self._to_do = progress.still_to_do(festival, self._ids)

    def pieces(self, person: Participant, pass_url: str) -> list[Piece]:
        """Returns one person's briefing, in the language that is spoken."""
        texts = "".join(each.text or "" for each in self._blocks)
        values = merge_fields.values_of(self._festival, [person], {person.id: pass_url}, texts, self._now)[person.id]
        pieces = []
        for block in self._blocks:
            own, further = self._filled(block, person)
            if own.rows or own.code or own.files or further or (block.type is BlockType.TEXT and block.text):
                own = replace(own, heading=block.title or own.heading, text=block.text, values=values)
                is_bare = not (own.rows or own.code or own.files or own.text or block.title)
                pieces += further if is_bare else [own, *further]
        if rows := list(self._to_do_rows(person, pass_url)):
            has_greeting = bool(pieces) and self._blocks[0].type is BlockType.TEXT
            pieces.insert(1 if has_greeting else 0, Piece(_("Still to do"), rows=rows))
        return pieces

    def _filled(self, block: BriefingBlock, person: Participant) -> tuple[Piece, list[Piece]]:
        """Returns the block's own piece, and the pieces of information that follow it."""
        match block.type:
            case BlockType.CODE:
                return Piece(_("Your code"), code=self._codes.get(person.id)), []
            case BlockType.SHIFTS:
                return Piece(_("Your shifts"), rows=list(self._shift_rows(person))), []
            case BlockType.ENTITLEMENTS:
                return Piece(_("On your pass"), rows=list(self._held_rows(person))), []
            case BlockType.CONTACTS:
                own = Piece(_("Your contacts"), rows=list(self._contact_rows(person)))
                return own, self._information_on([Topic.CONTACTS], person)
            case BlockType.INFORMATION:
                told_apart = {Topic.CONTACTS} if BlockType.CONTACTS in self._types else set()
                return Piece(None), self._information_on(list(set(block.topics or Topic) - told_apart), person)
            case BlockType.FILES:
                return Piece(_("Files"), files=self._own_files), []
        return Piece(None), []

    def _to_do_rows(self, person: Participant, pass_url: str) -> Iterator[Row]:
        """No briefing leaves these out, or it would hand someone a code that a gate then refuses."""
        today = self._festival.calendar.day_of(self._now)
        for requirement, standing in self._to_do.get(person.id, ()):
            locked = "" if standing.is_met_on(today) else locked_zones(self._festival, requirement)
            lines = [_("Locked until then: %(zones)s", zones=locked)] if locked else []
            if requirement.is_self_service:
                text = _("Send the document") if requirement.kind is RequirementKind.DOCUMENT else _("Read it now")
                yield Row(requirement.name, lines, action=(text, f"{pass_url}/requirements/{requirement.id}"))
            else:
                lines.append(_("The festival records this for you. Ask at the accreditation desk."))
                yield Row(requirement.name, lines)

    def _shift_rows(self, person: Participant) -> Iterator[Row]:
        calendar = self._festival.calendar
        for shift in self._shifts.get(person.id, ()):
            when = f"{times.long_time(shift.starts_at, calendar)}–{times.clock_time(shift.ends_at, calendar)}"
            report = _("Report at %(time)s", time=times.clock_time(at, calendar)) if (at := shift.report_at) else None
            lines = [" · ".join(filter(None, (when, shift.place, report))), *(shift.instructions or "").splitlines()]
            yield Row(shift.title, lines)

    def _held_rows(self, person: Participant) -> Iterator[Row]:
        """Words each item once, with the days on which it is alike together."""
        terms: dict[int, dict[str, list[date | None]]] = defaultdict(lambda: defaultdict(list))
        names = {}
        for day, lines in lines_of(self._festival, self._holdings[person.id], self._now).items():
            for line in lines:
                names[line.item.id] = line.item.name
                terms[line.item.id][self._terms_of(line, day)].append(day)
        for item_id, alike in terms.items():
            told = (
                " · ".join(filter(None, (words, day_lists.in_words(filter(None, days)) if any(days) else "")))
                for words, days in alike.items()
            )
            description = descriptions_of(self._festival).get(item_id, "")
            yield Row(names[item_id], [*filter(None, told), *description.splitlines()])

    def _terms_of(self, line: HeldItem, day: date | None) -> str:
        if line.item.item_type is ItemType.ACCESS:
            amount = None
        elif line.quantity is None:
            amount = _("Unlimited")
        else:
            amount = (
                _("%(quantity)s a day", quantity=line.quantity)
                if day
                else _("%(quantity)s in all", quantity=line.quantity)
            )
        hours = ", ".join(span_in_words(span, self._festival.calendar, day) for span in line.spans)
        return " · ".join(filter(None, (amount, hours)))

    def _contact_rows(self, person: Participant) -> Iterator[Row]:
        for group in self._groups[person.id]:
            contact = self._contacts.get(group.id) if group.kind in _WITH_CONTACTS else None
            if contact and (lines := [each for each in (contact.name, contact.phone, contact.email) if each]):
                links = {contact.email: f"mailto:{quote(contact.email, safe='@')}"} if contact.email else {}
                if contact.phone and re.fullmatch(r"\+?[0-9 -]+", contact.phone):
                    links[contact.phone] = f"tel:{contact.phone.replace(' ', '')}"
                yield Row(group.name, lines, links)

    def _information_on(self, topics: Sequence[Topic], person: Participant) -> list[Piece]:
        group_ids = [group.id for group in self._groups[person.id]]
        return [
            Piece(each.title, each.content, files=self._information_files[each.id], is_information=True)
            for each in information.meant_for(self._information, person.participant_type, group_ids)
            if each.topic in topics
        ]

    @cached_property
    def _groups(self) -> dict[int, list[Group]]:
        return members.groups_of(self._ids)

    @cached_property
    def _contacts(self) -> dict[int, Contact]:
        return {each.group_id: each for each in Contact.all_of(self._festival.id)}

    @cached_property
    def _information(self) -> Sequence[InfoBlock]:
        return information.published(self._festival)

    @cached_property
    def _information_files(self) -> dict[int, list[Document]]:
        return files.of_each(self._information)

    @cached_property
    def _own_files(self) -> list[Document]:
        return files.of_each([self._briefing])[self._briefing.id]
