"""Made-up people come through every door in any order, with slips, namesakes, shared addresses and repeats."""

import json
import random
from dataclasses import dataclass
from typing import NamedTuple

import pytest
from sqlalchemy import select

from portal.core.db.database import db
from portal.credentials.models import Credential
from portal.engine.enums import CredentialStatus
from portal.participants.models import Participant, ParticipantStatus
from tests.support.allocations import Band
from tests.support.html_forms import form_on
from tests.support.registration import add_form, decide

SEEDS = (1, 2, 11)
STEPS = 30


@dataclass(eq=False)
class Human:
    """Who someone really is, which the portal only sees through what is typed."""

    name: str
    misspelt: str
    email: str
    phone: str
    is_unique: bool = True  # Nobody else has their name or address.

    @property
    def mistyped_email(self):
        return self.email.replace("example", "exmaple")

    def name_of(self, text):
        """Tells which of their two names a text is a way of writing, if either."""
        plain = sorted(text.lower().replace("ü", "ue").split())
        return next(
            (each for each in (self.name, self.misspelt) if sorted(each.lower().replace("ü", "ue").split()) == plain),
            None,
        )

    def fits(self, record):
        has_their_phone = record.phone is None or record.phone[-8:] == self.phone[-8:]
        return self.name_of(record.name) and record.email in (None, self.email, self.mistyped_email) and has_their_phone


HUMANS = [
    Human("Ada Quill", "Ada Qiull", "ada@example.org", "0611110001"),
    Human("Bo Tarn", "Bo Tran", "bo@example.org", "0611110002"),
    Human("Cy Holt", "Cy Hoolt", "cy@example.org", "0611110003"),
    Human("Jürgen Müller", "Jürgen Müler", "jm@example.org", "0611110004"),
    Human("Eve Marsh", "Eve Mary Marsh", "eve@example.org", "0611110005"),
    Human("Jan Smit", "Jan Smti", "jan.smit@example.org", "0611110006", is_unique=False),
    Human("Jan Smit", "Jan Smti", "smit77@example.org", "0611110007", is_unique=False),
    Human("Desk One", "Desk Onne", "press@example.org", "0611110008", is_unique=False),
    Human("Desk Two", "Desk Twoo", "press@example.org", "0611110009", is_unique=False),
    Human("Kim Berg", "Kim Berg", "berg@example.org", "0611110010", is_unique=False),
    Human("Kima Berg", "Kima Berg", "berg@example.org", "0611110011", is_unique=False),
]
SIBLINGS = set(HUMANS[-2:])  # A list that has one in place of the other is a correction, so lists have both.


class Typed(NamedTuple):
    human: Human
    name: str
    email: str
    phone: str


class Record(NamedTuple):
    name: str
    email: str | None
    phone: str | None
    is_blocked: bool
    is_flagged: bool
    is_deleted: bool
    is_cancelled: bool


class World:
    def __init__(self, fest, organiser, seed):
        self.fest, self.organiser, self.random = fest, organiser, random.Random(seed)
        self.manager, self.form = Band(fest).manager(), add_form(fest)
        self.tickets = {human: f"T-{at}" for at, human in enumerate(HUMANS)}
        self.could_be = {}  # By participant: the humans whom all that was ever stored about them fits.
        self.records, self.codes = self.read()
        self.history, self.buyers = [], set()  # A migration ends a buyer's former ticket, as one that was reissued.

    def read(self):
        with self.fest.app.app_context():
            records = {
                each.id: Record(
                    *(each.name, each.email, each.phone, each.status is ParticipantStatus.BLOCKED),
                    *(each.resembles_blocked_id is not None, each.deleted_at is not None, each.cancelled),
                )
                for each in db.session.scalars(select(Participant).filter_by(festival_id=self.fest.id))
            }
            held = db.session.scalars(Credential.of(self.fest.id).where(Credential.code_hash.is_not(None)))
            return records, {
                each.code_hash: (each.participant_id, each.status is CredentialStatus.ACTIVE) for each in held
            }

    def typed(self, human):
        slip = self.random.choice(["", "", "", "name", "email", "spelling"])
        respelt = " ".join(reversed(human.name.replace("ü", "ue").split())).upper()
        name = {"name": human.misspelt, "spelling": respelt}.get(slip, human.name)
        phone = f"+31 {human.phone[1:]}" if slip == "spelling" else human.phone
        return Typed(human, name, human.mistyped_email if slip == "email" else human.email, phone)

    def one(self):
        return self.typed(self.random.choice(HUMANS))

    def several(self, among=HUMANS):
        chosen = self.random.sample(among, self.random.randint(1, min(7, len(among))))
        chosen += sorted(SIBLINGS - set(chosen), key=HUMANS.index) if SIBLINGS & set(chosen) else []
        rows = [
            Typed(each, each.name, each.email, each.phone) if each in SIBLINGS else self.typed(each) for each in chosen
        ]
        return rows + rows[: self.random.randint(0, 1)]

    def twice(self, send):
        """Sends a file, and again, which must change nothing."""
        result, once = send(), self.read()
        send()
        assert self.read() == once
        return result

    # Each door returns those who must be on the list afterwards.

    def list_import(self):
        rows, with_ids, with_codes = self.several(), self.random.random() < 0.5, self.random.random() < 0.5
        ids = {each: f"P{at}" for at, each in enumerate(HUMANS) if with_ids}
        tickets = self.tickets if with_codes else {}
        lines = [",".join([ids.get(human, ""), *cells, tickets.get(human, "")]) for human, *cells in rows]
        content = self.told("\n".join(["ID,Name,Email,Phone,Barcode", *lines]))
        problems = self.twice(lambda: self.fest.import_list(content))["problems"]
        assert all("Merge them" in each["message"] for each in problems)
        return rows

    def list_with_its_own_numbering(self):
        rows = list({row.human: row for row in self.several([each for each in HUMANS if each.is_unique])}.values())
        content = self.told(
            "ID,Name,Email\n" + "".join(f"{n},{row.name},{row.email}\n" for n, row in enumerate(rows, 1))
        )
        answers = json.dumps(self.random.choice([{}, {"id_taken": "another"}]))
        refused = {each["row"] for each in self.fest.import_list(content, decisions=answers)["problems"]}
        return [row for number, row in enumerate(rows, 2) if number not in refused]

    def transfer(self):
        seller, buyer = self.random.sample([each for each in HUMANS if each.is_unique], 2)
        if seller not in self.tickets or any(self.records[id_].is_deleted for id_ in self.records_of(buyer)):
            return []
        self.fest.import_list(self.told(f"Name,Email,Barcode\n{buyer.name},{buyer.email},{self.tickets[seller]}\n"))
        self.tickets[buyer], self.seller = self.tickets.pop(seller), seller
        self.buyers.add(buyer)
        return [Typed(buyer, buyer.name, buyer.email, "")]

    def shift_plan(self):
        rows = self.several()
        lines = [f"Bar;Shift {len(self.history)};2027-07-17;10:00;12:00;{row.name};{row.email}" for row in rows]
        content = self.told("\n".join(["Section;Shift;Date;Start;End;Name;Email", *lines]))
        result = self.twice(lambda: self.fest.import_list(content, path="shift-imports"))
        refused = {number for each in result["problems"] for number in each["rows"]}
        return [row for number, row in enumerate(rows, 2) if number not in refused]

    def migration(self):
        rows = self.several()
        lines = [f"{row.name},{row.email},{row.phone},Crew,{self.tickets.get(row.human, '')}" for row in rows]
        content = self.told("\n".join(["name,email,phone,level,barcode", *lines]))
        self.twice(lambda: self.fest.import_list(content, path="migrations", keep_missing="true"))
        return rows

    def application(self):
        row = self.one()
        sent = {"name": self.told(row.name), "email": self.told(row.email)}
        answer = self.fest.client.post(f"{self.fest.prefix}/forms/{self.form['id']}/responses", json=sent)
        assert answer.status_code in (200, 201, 403, 409), answer.text
        if not answer.is_success or self.is_like_a_blocked_person(row):
            return []
        decide(self.fest, self.form, answer.json(), "accepted")
        return [row]

    def link(self):
        row = self.one()
        page = self.manager.post("", names=self.told(f"{row.name}, {row.email}"))
        if "Check the names" in page.words:
            form = form_on(page, "/add")  # Someone who is on the band's own list already is not ticked.
            assert self.manager.visitor.client.post(form.url, data=form.filled(None)).status_code in (200, 422)
        if self.is_like_a_blocked_person(row):
            assert self.read()[0] == self.records
            return []
        return [row]

    def walk_up(self):
        row = self.one()
        page = self.organiser.client.post(
            f"{self.fest.pages}/desk/walk-up",
            data={"csrf_token": self.organiser.csrf_token(), "name": self.told(row.name)},
        )
        assert page.status_code in (200, 409)
        if page.status_code == 409 and self.random.random() < 0.5:
            form_on(page, "/walk-up").send(self.organiser)
        return [row]

    def by_hand(self):
        row, form = self.one(), form_on(self.organiser.get(f"{self.fest.pages}/people/new"))
        page = form.send(self.organiser, name=self.told(row.name), email=self.told(row.email))
        if any(not each.is_deleted and each.name == row.name for each in self.records.values()):
            assert self.read()[0] == self.records  # It warns first.
        if page.url.path.endswith("/new"):
            form_on(page).send(self.organiser)
        return [row]

    def block(self):
        for id_ in self.listed_records_of_someone():
            self.fest.post(f"participants/{id_}/block")
        return []

    def delete(self):
        self.deleted = self.listed_records_of_someone()
        for id_ in self.deleted:
            self.fest.delete(f"participants/{id_}")
        return []

    def listed_records_of_someone(self):
        ids = [id_ for id_ in self.records_of(self.random.choice(HUMANS)) if not self.records[id_].is_deleted]
        return self.told(ids)

    def records_of(self, human):
        return [id_ for id_, humans in self.could_be.items() if human in humans]

    def told(self, what):
        self.history[-1].append(what)
        return what

    def shared_with_the_blocked(self, human, name, email):
        """Returns, for each blocked record, whether it has this name and whether it has this address."""
        blocked = (each for each in self.records.values() if each.is_blocked)
        return [
            (human.name_of(each.name) == human.name_of(name), email is not None and each.email == email)
            for each in blocked
        ]

    def is_like_a_blocked_person(self, row):
        return any(map(any, self.shared_with_the_blocked(row.human, row.name, row.email)))

    def step(self, act):
        self.history.append([act.__name__])
        self.seller, self.deleted = None, []
        arrived = act()
        records, codes = self.read()
        self.check_nobody_is_overwritten(records)
        self.check_nobody_is_lost(records, arrived)
        self.check_codes_stay_with_their_holders(records, codes)
        self.check_the_blocked_stay_out(records)
        self.records, self.codes = records, codes

    def check_nobody_is_overwritten(self, records):
        for id_, record in records.items():
            self.could_be[id_] = {each for each in self.could_be.get(id_, HUMANS) if each.fits(record)}
            assert self.could_be[id_], (self.records.get(id_), record)

    def check_nobody_is_lost(self, records, arrived):
        for id_, before in self.records.items():
            assert records[id_].is_deleted == (before.is_deleted or id_ in self.deleted), before
            assert before.is_cancelled or not records[id_].is_cancelled or self.seller in self.could_be[id_], before
        for row in arrived:
            assert self.records_of(row.human), row

    def check_codes_stay_with_their_holders(self, records, codes):
        for code, (holder, worked) in self.codes.items():
            now_with, works = codes[code]
            if self.seller not in self.could_be[holder] and not records[holder].is_deleted:
                assert now_with == holder, (records[holder], records[now_with])
                assert works or not worked or self.could_be[holder] & self.buyers, records[holder]
        assert not any(
            works and (records[id_].is_deleted or records[id_].is_cancelled) for id_, works in codes.values()
        )

    def check_the_blocked_stay_out(self, records):
        assert all(records[id_].is_blocked for id_, before in self.records.items() if before.is_blocked)
        for id_ in records.keys() - self.records.keys():
            new, human = records[id_], min(self.could_be[id_], key=HUMANS.index)
            shared = self.shared_with_the_blocked(human, new.name, new.email)
            assert new.is_blocked or not any(map(all, shared)), new
            assert new.is_blocked or new.is_flagged or not any(map(any, shared)), new


@pytest.mark.sqlite_only
@pytest.mark.parametrize("seed", SEEDS)
def test_nobody_is_lost_overwritten_or_let_back_in(fest, organiser, seed):
    world = World(fest, organiser, seed)
    doors = [world.list_import, world.shift_plan, world.migration, world.application, world.link, world.walk_up]
    acts = [*doors, world.by_hand, world.list_with_its_own_numbering, world.transfer, world.block, world.delete]
    chosen = [*acts, *world.random.choices([*acts, *doors, world.list_import], k=STEPS - len(acts))]
    world.random.shuffle(chosen)
    try:
        for act in chosen:
            world.step(act)
    except AssertionError as failure:
        failure.add_note("\n".join(map(str, world.history)))
        raise
