"""A festival with one of everything, and the address of each route in it."""

import re
from datetime import timedelta

from sqlalchemy import select

from portal.accounts.security import expiring_tokens
from portal.accounts.security.models import MailedLink, Purpose
from portal.allocations.models import Applicant
from portal.campaigns.models import Message, Receipt
from portal.core.db import work
from portal.core.db.database import db
from portal.core.security.keys import unseal
from portal.imports.models import Upload
from portal.participants.models import Participant
from portal.registration.models import Response
from portal.volunteering import accounts, calendar_feed
from portal.volunteering.models import Swap
from tests.support.allocations import Manager
from tests.support.badges import image, send
from tests.support.briefings import add_briefing, add_file, add_information, start
from tests.support.cast import SAMPLES
from tests.support.documents import PDF
from tests.support.messages import draft
from tests.support.offline import row, sync
from tests.support.pages import Visitor
from tests.support.portraits import give_photo
from tests.support.registration import action, add_form, claim, respond, volunteer
from tests.support.requirements import newest, require, send_document
from tests.support.shifts import add_shift, assign, times
from tests.support.team import teammate

STRANGER = "Zebedee Outside"  # In no section.
_INFORMATION_FILES = ("information.file", "information_files.of_person", "information_files.of_group")
_INFORMATION_FILES += ("api_information.read_file", "api_information.delete_file")
_BRIEFING_FILES = ("briefing_editor.file", "own_briefings.file", "api_briefings.read_file", "api_briefings.delete_file")


def secret_in(url):
    return url.rpartition("/")[2]


class Everything:
    """`ids` has a record's id by the word that comes before it in an address, and `links` a link's secret."""

    def __init__(self, app, fest, receiver_url):
        self.app, self.fest, self.ids, self.links = app, fest, {"festivals": fest.id}, {}
        self.hook = self.add("webhooks", url=receiver_url)
        self.section = self.add("groups", "shares", name="Bar", kind="section")
        self.ada = self.keep(volunteer(fest, group_ids=[self.section["id"]]), "participants people desk attendance")
        self.stranger = volunteer(fest, STRANGER, email="zebedee@example.org")
        give_photo(app, fest, self.ada)
        for part in (self._rights, self._site, self._shifts, self._allocations, self._forms, self._jobs, self._team):
            part()
        self._briefings()
        self._messages()
        self.keep(fest.all(f"webhooks/{self.hook['id']}/deliveries")[0], "deliveries")
        self.keep(fest.all("mails")[0], "mail mails")

    def keep(self, record, words):
        self.ids |= dict.fromkeys(words.split(), record["id"])
        return record

    def add(self, path, also="", **fields):
        return self.keep(self.fest.post(path, **fields), f"{secret_in(path)} {also}")

    def newest(self, model):
        with self.app.app_context():
            return db.session.scalar(select(model).filter_by(festival_id=self.fest.id).order_by(model.id.desc()))

    def address(self, rule, has_the_link):
        special = self._special().get(rule.endpoint, {})

        def fill(part):
            word, name = part["word"], part["name"]
            if name in ("token", "secret") or (name, word) == ("key", "my"):
                value = (has_the_link and self.links.get(special.get(name, word))) or "w" * 43
            else:
                value = special.get(name) or self.ids.get(name) or self.ids[word]
            return f"{part['before']}{value}"

        return re.sub(r"(?P<before>(?P<word>[\w-]*)[/.])<(?:\w+:)?(?P<name>\w+)>", fill, rule.rule)

    def _special(self):
        """Where the word before an id does not tell."""
        ids = self.ids
        return {
            "static": {"filename": "css/kit/app.css"},
            "migration.confirm": {"id": ids["migration"]},
            "group_imports.check": {"id": ids["import"]},
            "shift_imports.check": {"id": ids["import"]},
            "form_builder.add_ready": {"key": "shirt_size"},
            **{
                name: {"key": "card"}
                for name in (
                    "form_review.document",
                    "api_responses.read_response_document",
                    "api_responses.set_response_document",
                )
            },
            "exports.download": {"name": "participants"},
            "my_shifts.calendar": {"id": ids["people"], "secret": "calendar"},
            "volunteer_accounts.join": {"token": "my/join"},
            "unsent_links.mark_sent": {"group_id": self.section["id"]},
            **{name: {"file_id": ids["information_file"]} for name in _INFORMATION_FILES},
            **{name: {"file_id": ids["briefing_file"]} for name in _BRIEFING_FILES},
            **{f"my_messages.{name}": {"id": ids["sent"]} for name in ("show", "read", "reply")},
            "my_messages.file": {"id": ids["sent"], "document_id": ids["sent file"]},
            "message_links.file": {"document_id": ids["sent file"]},
            "blocks.lift": {"id": ids["people"]},
            "my_swaps.answer": {"id": ids["asked"]},
            **{f"roster.{name}": {"id": ids["newcomer"]} for name in ("person", "photo", "send", "remove", "set_days")},
            **{
                name: {"id": ids["team invitation"]}
                for name in ("team.renew", "team.revoke", "festival_team.renew", "festival_team.revoke")
            },
        }

    def _rights(self):
        fest, ada = self.fest, self.ada
        self.add("entitlement-categories", "categories", name="Food")
        self.add("entitlement-schedules", "schedules", name="Always")
        self.add("participant-fields", "extra-fields", label="Diet", options=["Vegan"])
        self.add("participant-views", "views", name="Vegans", filters={"field": ["Diet:Vegan"]})
        fest.post("groups", name="Press", kind="crowd_type")
        self.lunch = self.add("entitlement-items", "items", name="Lunch", item_type="consumable")
        self.keep(fest.rule(self.lunch), "entitlement-rules rules")
        self.keep(fest.held(ada)[0], "entitlements")
        self.links["caterer"] = secret_in(fest.post("catering-link")["url"])
        self.keep(ada["credentials"][0], "credentials")
        self.keep(send(fest, "badge-images", image()), "badge-images images")
        self.add("badge-templates", "templates", name="Plain")
        self.ids |= {
            "uuid": ada["uuid"],
            "suffix": "csv",
            "logos": "0" * 32,
            "device": "phone",
            "pass_type": "pass.x",
            "serial": "1",
            "reports": "gates",
        }
        self.links |= dict.fromkeys(("pass", "my"), ada["page"].split("/")[2])

    def _requirements(self):
        fest = self.fest
        licence = self.keep(require(fest, kind="document", locks_gates=False), "requirements requirement_id")
        fest.request("POST", f"requirements/{licence['id']}/file", files={"file": ("form.pdf", PDF)})
        send_document(Visitor(self.app), fest, licence, self.ada)
        self.keep(fest.get(newest(fest, licence)), "completions")
        self.ids["version"] = 2

    def _site(self):
        self._requirements()
        fest, radio = self.fest, self.fest.item("Radio", "returnable", deposit=20)
        self.keep(radio, "item_id")
        self.add(f"entitlement-items/{radio['id']}/units", number="R-1")
        fest.gate(self.add("zones", name="Backstage"))
        items = {"entitlement_item_ids": [self.lunch["id"], radio["id"]], "is_public": True}
        point = self.add("checkpoints", "checkpoint_id", name="Catering", checkpoint_type="dispenser", **items)
        self.links["checkpoint"] = secret_in(point["public_url"])
        fest.give(self.stranger, radio)
        fest.scan(point, self.stranger, items=[radio["id"]], action="dispense", unit="R-1")
        self.keep(fest.all("deposits")[0], "deposits")
        self.ids["scans"] = fest.scan(point, self.ada)["scan_id"]
        sync(fest, point, row("nobody's code"))
        self.keep(fest.all("conflicts")[0], "conflicts")
        self.device = self.add("devices", name="Phone", checkpoint_ids=[point["id"]])

    def _shifts(self):
        fest, ada, phone = self.fest, self.ada, Visitor(self.app)
        self.add("sub-events", name="Conference day", days=["2027-07-15"])
        self.add("locations", name="Tent")
        self.add("time-slots", name="Noon", **times("Sat 12:00", 2))
        self.add("self-check-in-policies", "self-check-in", scope_type="festival", mode="public_with_code")
        allowed = {"participant_id": ada["id"], "access": "allow", "scope_type": "festival"}
        self.add("self-check-in-overrides", "exceptions", **allowed)
        fest.patch(f"groups/{self.section['id']}/claiming", needs_approval=True)
        self.shift = self.keep(add_shift(fest, "Fri 13:00"), "shifts check-in")
        self.keep(assign(fest, self.shift, ada), "assignments")
        bo, his, other = volunteer(fest, "Bo"), add_shift(fest, "Sat 10:00"), add_shift(fest, "Sun 10:00")
        claim(fest, add_shift(fest, "Sat 20:00"), bo)
        for shift in (his, other):
            assign(fest, shift, bo)
        phone.post(f"{bo['page']}/{his['id']}/swap", asked=ada["email"])
        phone.post(action(phone.get(ada["page"]), "swaps"))
        self.ids["swaps"] = self.newest(Swap).id
        phone.post(f"{bo['page']}/{other['id']}/swap", asked=ada["email"])
        self.ids["asked"] = self.newest(Swap).id
        phone.post(f"{ada['page']}/{self.shift['id']}/swap", asked=bo["email"])
        fest.post("account-invitations", participant_ids=[ada["id"]])
        with self.app.app_context():
            person = Participant.get(fest.id, ada["id"])
            self.links |= {"calendar": calendar_feed.secret_of(person), "my/join": accounts.invitation_of(person).token}

    def _allocations(self):
        fest, group = self.fest, {"group_id": self.section["id"]}
        self.add("allocations", entitlement_item_id=self.lunch["id"], quantity=9, **group)
        link = self.add("allocation-links", "links", **group)
        self.links["roster"] = secret_in(link["url"])
        Manager(self.app, link).add("Bo")
        newcomer = max(fest.all("participants", q="Bo"), key=lambda each: each["id"])
        give_photo(self.app, fest, self.keep(newcomer, "newcomer newcomer_id duplicate_id"))
        self.keep(min(fest.all("participants", q="Bo"), key=lambda each: each["id"]), "listed_id")
        fest.patch(f"allocation-links/{link['id']}", requires_approval=True)
        Manager(self.app, link).add("Cy")
        self.keep({"id": self.newest(Applicant).id}, "allocation-applicants approvals waiting")

    def _forms(self):
        fest, question = self.fest, {"label": "Diet"}
        form = self.keep(add_form(fest, question, {"label": "Card", "field_type": "document"}), "forms")
        self.add("question-templates", name="Food", questions=[{"label": "Allergies"}])
        self.ids |= {"slug": secret_in(form["url"]), "questions": "diet"}
        response = self.keep(respond(fest, form, "Di"), "responses")
        card = f"forms/{form['id']}/responses/{response['id']}/documents/card"
        fest.request("POST", card, files={"file": ("card.pdf", PDF)})
        self.links["application"] = secret_in(response["url"])
        with self.app.app_context(), work.unit_of_work():
            photo = Participant.get(fest.id, self.ada["id"]).photo
            db.session.get_one(Response, response["id"]).photo = photo
        self.add("form-tiers", "tiers", form_id=form["id"], name="Early", places=5)
        self.add(f"forms/{form['id']}/invitations", email="ed@example.org")
        self.add("members", email="flo@example.org")
        quiz = self.add("questionnaires", form_id=form["id"], name="Why", questions=[question], scoring="manual")
        self.add(f"questionnaires/{quiz['id']}/submissions", email="gil@example.org", answers={"diet": "Any"})

    def _briefings(self):
        fest = self.fest
        block = self.keep(add_information(fest), "info-blocks information")
        self.keep(add_file(fest, f"info-blocks/{block['id']}"), "information_file")
        briefing = self.keep(add_briefing(fest, "files", audience={"participant_ids": [self.ada["id"]]}), "briefings")
        self.keep(add_file(fest, f"briefings/{briefing['id']}"), "briefing_file")
        start(fest, briefing)

    def _jobs(self):
        fest = self.fest
        self.keep(fest.finish(fest.post("badges", participant_ids=[self.ada["id"]])), "jobs runs job_id")
        fest.upload("crew.csv", dry_run="true")
        self.ids["import"] = self.newest(Upload).id
        levels = [("file", (each.name, each.read_bytes())) for each in sorted(SAMPLES.glob("levels/*.csv"))]
        self.ids["migration"] = fest.request("POST", "migrations", files=levels, data={"dry_run": "true"})["job_id"]

    def _messages(self):
        """A message that Ada has replied to, and a draft. Both are the section's, so that its lead can reach them."""
        fest, file = self.fest, {"file": ("Map.pdf", b"%PDF-1.4\n%%EOF\n")}
        for message, attachment in (("sent", "sent file"), ("messages", "document_id")):
            self.ids[message] = draft(fest, {"group_ids": [self.section["id"]]})["id"]
            self.ids[attachment] = fest.request("POST", f"messages/{self.ids[message]}/attachments", files=file)["id"]
        with self.app.app_context(), work.unit_of_work():
            for each in Message.all_of(fest.id):
                each.section_ids = [self.section["id"]]
        fest.finish(fest.post(f"messages/{self.ids['sent']}/send"))
        Visitor(self.app).post(f"/pass/{self.links['pass']}/messages/{self.ids['sent']}/reply", text="Thanks")
        self.keep(fest.all("replies")[0], "replies inbox status")
        with self.app.app_context():
            self.links["m"] = unseal(
                db.session.scalars(Receipt.of(fest.id).filter_by(participant_id=self.ada["id"])).one().sealed_token
            )

    def _team(self):
        deleted = self.fest.owner.festival(name="Last year")
        self.keep({"id": deleted.id}, "deleted-festivals deleted")
        deleted.delete("")
        mate = teammate(self.app, self.fest, "viewer")
        self.ids["team"] = mate.id
        with self.app.app_context(), work.unit_of_work():
            reset = MailedLink(user_id=mate.user_id, purpose=Purpose.RESET, email=mate.email)
            self.links["reset"] = expiring_tokens.keep(reset, timedelta(hours=1))
        invitation = self.add("team-invitations", email=f"hal-{mate.email}", role="viewer")
        self.ids["team invitation"], self.links["join"] = invitation["id"], secret_in(invitation["url"])
