"""Every door through which much work can come at once, each at its stated limit.

A door is a function that prepares, and returns what then does the work. Where there is no limit it takes everyone.
"""

from functools import cached_property
from itertools import count

from sqlalchemy import insert, literal, select

from portal.allocations import allocations, joining
from portal.allocations.models import AllocationGift, Contact
from portal.core import clock
from portal.core.db import work
from portal.core.db.database import db
from portal.credentials.lookup import printable_codes
from portal.engine.enums import GroupKind
from portal.entitlements.models import Entitlement
from portal.festivals.models import Festival
from portal.gear import units
from portal.offline.uploads import MAX_SCANS
from portal.participants import groups
from portal.participants.models import Participant
from portal.registration.models import Response, ResponseStatus
from portal.scanning.desk_parties import LARGEST_PARTY
from portal.shifts.models import Assignment, Shift, ShiftChange
from portal.zones.models import Position, Tally
from tests.support.allocations import Manager

DOORS = {}


def door(*endpoints):
    def register(prepare):
        DOORS[prepare.__name__] = prepare
        prepare.endpoints = endpoints
        return prepare

    return register


class Crowd:
    """A running festival with its people, and its owner signed in to the pages."""

    def __init__(self, app, fest, new_visitor):
        self.app, self.fest, self.new_visitor, self._numbers = app, fest, new_visitor, count()
        self.visitor = new_visitor().sign_in(fest.owner)

    def name(self, word):
        return f"{word} {next(self._numbers)}"

    def page(self, path, form):
        form = form | {"csrf_token": self.visitor.csrf_token()}
        assert self.visitor.client.post(f"{self.fest.pages}/{path}", data=form, follow_redirects=False).is_redirect

    def write(self, statement, rows=None):
        with self.app.app_context(), work.unit_of_work():
            result = db.session.connection().execute(statement, rows)
            return result.scalars().all() if result.returns_rows else None

    def insert(self, model, rows):
        return self.write(insert(model).returning(model.id), [{"festival_id": self.fest.id} | row for row in rows])

    def bands(self, number):
        with self.app.app_context(), work.unit_of_work():
            made, word = {}, self.name("Band")
            groups.find_or_create(self.festival, [(GroupKind.PERFORMANCE, f"{word}.{n}") for n in range(number)], made)
            return list(made.values())

    def item(self, **fields):
        return self.fest.item(self.name("Item"), **fields)

    def group(self, kind="tag"):
        return self.fest.group(self.name("Group"), kind)

    def full_group(self, kind="tag"):
        group = self.group(kind)
        self.settle(self.fest.post(f"groups/{group['id']}/members", add=self.ids))
        return group

    def settle(self, answer):
        if answer.get("job_id"):
            self.fest.finish(answer)

    def form(self):
        return self.fest.post("forms", name=self.name("Form"), status="open")

    @property
    def festival(self):
        return db.session.get_one(Festival, self.fest.id)

    @cached_property
    def ids(self):
        with self.app.app_context():
            return db.session.scalars(Participant.of(self.fest.id).with_only_columns(Participant.id)).all()

    @cached_property
    def times(self):
        now = clock.now()
        return {
            "starts_at": now.replace(year=now.year + 1),
            "ends_at": now.replace(year=now.year + 1, day=28, month=12),
        }


def spelt(number):
    """Names that are no slip from each other."""
    return " ".join(
        word.title() for word in (f"{number * factor % 10**9:09}" for factor in (7919171, 104729347))
    ).translate(str.maketrans("0123456789", "abedikomus"))


def a_list(number, first=0):
    return "Name,Email\n" + "".join(f"{spelt(n)},p{n}@example.org\n" for n in range(first + 1, first + number + 1))


def addresses(crowd):
    word = crowd.name("a").replace(" ", "")
    return {"addresses": "\n".join(f"{word}.{n}@example.org" for n in range(500))}


@door("api_entitlements.give_entitlements", "selection.give")
def giving(crowd):
    item = crowd.item()
    return lambda: crowd.fest.post("entitlements/bulk", participant_ids=crowd.ids, entitlement_item_id=item["id"])


@door("completions.record_selected")
def recording_a_requirement(crowd):
    briefing = crowd.fest.post(
        "requirements", name="Briefing", criteria=[{"criteria_type": "all_crew"}], locks_gates=False
    )
    form = {"everyone": "true", "confirmed": "true", "requirement_id": briefing["id"]}
    return lambda: crowd.page("people/selected/requirement", form)


@door("api_sub_events.create_series", "series.new")
def a_daily_series(crowd):
    longest = crowd.fest.owner.festival(start_date="2027-01-01", end_date="2028-02-04")
    return lambda: longest.post("sub-events/series", name="Skating", rrule="FREQ=DAILY")


@door("api_items.delete_entitlement_items")
def deleting_an_item_that_everyone_holds(crowd):
    item = crowd.item()
    crowd.fest.post("entitlements/bulk", participant_ids=crowd.ids, entitlement_item_id=item["id"])
    return lambda: crowd.fest.delete(f"entitlement-items/{item['id']}")


@door("api_rules.create_entitlement_rules")
def a_rule_for_everyone(crowd):
    item = crowd.item()
    return lambda: crowd.settle(crowd.fest.rule(item, "all_participants"))


@door("api_group_members.change_members", "bulk_changes.join_group")
def joining_a_group(crowd):
    return crowd.full_group


@door("api_group_members.change_members")
def leaving_a_group_that_gave_them_something(crowd):
    band, item = crowd.full_group("performance"), crowd.item()
    share = crowd.fest.post("allocations", group_id=band["id"], entitlement_item_id=item["id"], quantity=10**6)
    crowd.fest.post("entitlements/bulk", participant_ids=crowd.ids, entitlement_item_id=item["id"])
    gifts = select(Entitlement.id, literal(share["id"])).filter_by(entitlement_item_id=item["id"])
    crowd.write(insert(AllocationGift).from_select(["entitlement_id", "allocation_id"], gifts))
    return lambda: crowd.settle(crowd.fest.post(f"groups/{band['id']}/members", remove=crowd.ids))


@door("api_bulk_changes.change_participants", "bulk_changes.change_type", "bulk_changes.change_field")
def changing_everyone(crowd):
    group, crowd_type = crowd.group(), crowd.group("crowd_type")
    shared = {"crowd_type_id": crowd_type["id"], "role": crowd.name("Role"), "fields": {"Camp": crowd.name("Camp")}}
    return lambda: crowd.fest.post(
        "participants/bulk", participant_ids=crowd.ids, set=shared, add_group_ids=[group["id"]]
    )


@door("api_bulk_changes.change_participants")
def blocking_and_unblocking_everyone(crowd):
    def set_status(status):
        crowd.fest.post("participants/bulk", participant_ids=crowd.ids, set={"status": status})

    return lambda: [set_status(status) for status in ("blocked", "active")]


@door("bulk_changes.change_days")
def changing_everyones_days(crowd):
    def change(how):
        form = {"everyone": "true", "confirmed": "true", "how": how, "days[]": crowd.fest.get("")["end_date"]}
        crowd.page("people/selected/days", form)

    return lambda: [change(how) for how in ("remove", "follow")]


@door("api_bulk_changes.revoke_entitlements")
def revoking_from_everyone(crowd):
    gift = {"participant_ids": crowd.ids, "entitlement_item_id": crowd.item()["id"]}
    crowd.fest.post("entitlements/bulk", **gift)
    return lambda: crowd.fest.post("entitlements/bulk-revoke", **gift)


@door("api_people.delete_groups")
def deleting_a_group_with_everyone(crowd):
    group = crowd.full_group()
    return lambda: crowd.fest.delete(f"groups/{group['id']}")


@door("api_pass_links.send_passes", "pass_mail.send_passes")
def mailing_passes(crowd):
    return lambda: crowd.fest.post("passes/send", participant_ids=crowd.ids)


@door("api_briefings.send_briefing", "briefings.send")
def sending_a_briefing(crowd):
    blocks, audience = [{"type": "shifts"}, {"type": "entitlements"}], {"participant_ids": crowd.ids}
    briefing = crowd.fest.post("briefings", name=crowd.name("Briefing"), blocks=blocks, audience=audience)
    return lambda: crowd.settle(crowd.fest.post(f"briefings/{briefing['id']}/send"))


@door("api_self_check_in.invite_to_accounts")
def inviting_to_accounts(crowd):
    return lambda: crowd.fest.post("account-invitations", participant_ids=crowd.ids[:1000])


@door("form_invitations.invited")
def inviting_to_a_form(crowd):
    form = crowd.form()
    return lambda: crowd.page(f"forms/{form['id']}/invitations", addresses(crowd))


@door("form_invitations.member_list")
def adding_members(crowd):
    return lambda: crowd.page("members", addresses(crowd))


@door("api_responses.decide_responses", "form_review.decide")
def accepting_applications(crowd):
    form = crowd.form()
    rows = [
        {"form_id": form["id"], "name": spelt(10**6 + n), "email": f"{form['id']}.{n}@example.org", "answers": {}}
        | {"status": ResponseStatus.PENDING, "applied_at": clock.now(), "proved": True}
        for n in range(500)
    ]
    with crowd.app.app_context(), work.unit_of_work():
        made = [Response(festival_id=crowd.fest.id, **row).with_new_token() for row in rows]
        db.session.add_all(made)
    ids = [each.id for each in made]
    return lambda: crowd.fest.post(f"forms/{form['id']}/responses/decide", response_ids=ids, status="accepted")


def a_shift(crowd, **more):
    section = {"section_id": crowd.group("section")["id"], "title": "Bar", "allow_overlap": True}
    return crowd.fest.post("shifts", **section | {name: at.isoformat() for name, at in crowd.times.items()} | more)


@door("api_volunteering.answer_claims", "claims.answer")
def answering_claims(crowd):
    claim = {"shift_id": a_shift(crowd)["id"], "status": "pending_approval", "claimed": True}
    ids = crowd.insert(Assignment, [claim | {"participant_id": each} for each in crowd.ids[:300]])
    return lambda: crowd.fest.post("claims/answer", assignment_ids=ids, status="approved")


@door("api_shifts.decide_shift_notices")
def discarding_notices_of_shifts(crowd):
    ids, change = crowd.ids[:5000], {"shift_id": a_shift(crowd)["id"], "status": "approved", "origin": ""}
    crowd.insert(ShiftChange, [change | crowd.times | {"participant_id": each} for each in ids])
    return lambda: crowd.fest.post("shift-notices", action="discard", participant_ids=ids)


@door("api_shifts.update_time_slots")
def moving_a_time_slot_with_its_shifts(crowd):
    times = {name: at.isoformat() for name, at in crowd.times.items()}
    slot, section = crowd.fest.post("time-slots", name=crowd.name("Slot"), **times), crowd.group("section")
    shift = {"title": "Bar", "section_id": section["id"], "time_slot_id": slot["id"], "allow_overlap": False}
    shifts = crowd.insert(Shift, [shift | crowd.times] * 300)
    pairs = zip(shifts, crowd.ids, strict=False)
    crowd.insert(Assignment, [{"shift_id": one, "participant_id": who, "status": "approved"} for one, who in pairs])
    later = crowd.times["ends_at"].replace(day=29).isoformat()
    return lambda: crowd.fest.patch(f"time-slots/{slot['id']}", ends_at=later)


@door("api_zones.correct_occupancy", "zones.count")
def emptying_a_zone(crowd):
    zone = crowd.fest.zone(crowd.name("Zone"))
    with crowd.app.app_context():
        place = {"zone_id": zone["id"], "day": crowd.festival.calendar.day_of(clock.now())}
    crowd.write(
        Position.table()
        .delete()
        .where(Position.participant_id.in_(select(Participant.id).filter_by(festival_id=crowd.fest.id)))
    )
    crowd.write(insert(Position), [place | {"participant_id": each, "since": clock.now()} for each in crowd.ids])
    crowd.write(insert(Tally), [place | {"people": len(crowd.ids)}])
    return lambda: crowd.fest.post(f"zones/{zone['id']}/occupancy", count=0)


@door("allocations.package", "allocations.set_cells")
def changing_every_cell_of_the_grid(crowd):
    items = [crowd.item()["id"] for _ in range(10)]
    bands = crowd.bands(allocations.MAX_CELLS // len(items))

    def give(quantity):
        cells = [
            {"group_id": band, "entitlement_item_id": item, "quantity": quantity} for band in bands for item in items
        ]
        headers = {"X-CSRFToken": crowd.visitor.csrf_token()}
        url = f"{crowd.fest.pages}/allocations/cells"
        crowd.visitor.client.post(url, json={"cells": cells}, headers=headers).raise_for_status()

    return lambda: [give(quantity) for quantity in (1, 2, 0)]


@door("api_group_imports.import_groups")
def importing_groups(crowd):
    rows = "".join(f"{crowd.name('Act')},Tam,tam{n}@example.org\n" for n in range(40))
    return lambda: crowd.fest.finish(crowd.fest.upload(f"Act,Contact,Email\n{rows}", path="group-imports"))


@door("allocations.send", "api_link_mail.send_links")
def mailing_links(crowd):
    bands = crowd.bands(1000)
    crowd.insert(Contact, [{"group_id": band, "name": "Tam", "email": f"b{band}@example.org"} for band in bands])
    return lambda: crowd.page("allocations/send", {"group_ids[]": bands})


def a_link(crowd, **fields):
    band = crowd.group("performance")
    shares = [
        crowd.fest.post("allocations", group_id=band["id"], entitlement_item_id=crowd.item()["id"], quantity=1000)
        for _ in range(6)
    ]
    manager = Manager(crowd.app, crowd.fest.post("allocation-links", group_id=band["id"], **fields))
    manager.visitor = crowd.new_visitor()
    names = "\n".join(spelt(band["id"] * 10**4 + n) for n in range(joining.MAX_AT_ONCE))
    return lambda: manager.add(names, *shares)


@door("roster.add")
def pasting_names_on_a_link(crowd):
    return a_link(crowd)


@door("api_newcomers.approve_applicants", "allocation_review.approve")
def approving_names_from_a_link(crowd):
    a_link(crowd, requires_approval=True)()
    ids = [each["id"] for each in crowd.fest.all("allocation-applicants")]
    return lambda: crowd.fest.post("allocation-applicants/approve", applicant_ids=ids)


@door("api_offline.sync_scans")
def syncing(crowd):
    counter, now = crowd.fest.gate(crowd.fest.all("zones")[0], crowd.name("Gate")), clock.now().isoformat()
    with crowd.app.app_context():
        codes = printable_codes(crowd.ids[:MAX_SCANS]).values()
    scans = [
        {"identifier": code, "result": "granted", "nonce": crowd.name("nonce"), "scanned_at": now} for code in codes
    ]
    return lambda: crowd.fest.post(f"checkpoints/{counter['id']}/sync", device_id="Phone", scans=scans)


@door("api_units.import_unit_list")
def numbering_gear(crowd):
    item, numbers = crowd.item(item_type="returnable"), "".join(f"R-{n}\n" for n in range(units.MOST_AT_ONCE))
    return lambda: crowd.fest.upload(f"Number\n{numbers}", path=f"entitlement-items/{item['id']}/unit-imports")


@door("api_desk.check_in_group")
def checking_in_everyone(crowd):
    group = crowd.full_group("company")
    return lambda: crowd.fest.post(f"groups/{group['id']}/check-in")


@door("api_desk.check_in_group")
def collecting_for_a_party(crowd):
    group, shirt, party = crowd.group("company"), crowd.item(item_type="one_time"), crowd.ids[:LARGEST_PARTY]
    crowd.fest.post(f"groups/{group['id']}/members", add=party)
    crowd.fest.post("entitlements/bulk", participant_ids=party, entitlement_item_id=shirt["id"])
    return lambda: crowd.fest.post(f"groups/{group['id']}/check-in", hand_over=True)


@door("api_messages.send_message")
def writing_to_everyone(crowd):
    message = crowd.fest.post("messages", subject="Storm", body="{pass_link}", audience={"participant_ids": crowd.ids})
    return lambda: crowd.fest.finish(crowd.fest.post(f"messages/{message['id']}/send"))


@door("api_privacy.erase_everyone")
def erasing_another_festival(crowd):
    other = crowd.fest.owner.running_festival()
    other.import_list(a_list(len(crowd.ids) // 2))
    return lambda: other.post("erase", confirm="Testival")


@door("api_imports.import_participants")
def importing(crowd):
    return lambda: crowd.fest.import_list(a_list(len(crowd.ids), first=2 * 10**6))


@door("api_festivals.create_festival")
def copying_the_festival(crowd):
    crowd.insert(
        Shift,
        [crowd.times | {"title": "Bar", "section_id": crowd.group("section")["id"], "allow_overlap": False}] * 500,
    )
    return lambda: crowd.fest.owner.running_festival(copy_of=crowd.fest.id)
