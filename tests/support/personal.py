"""Leaves one person's text wherever a festival can hold it, and searches for what is left of it."""

import io
import re
import secrets
import zipfile
from contextlib import suppress

from PIL import Image
from sqlalchemy import select

from portal.core.db.database import Model, db
from portal.core.problems import Problem
from portal.core.security.keys import unseal
from portal.festivals.models import Festival
from portal.jobs.runner import run_waiting_jobs
from portal.reports.registry import REPORTS
from tests.support import offline
from tests.support.allocations import Band
from tests.support.pages import Visitor
from tests.support.registration import add_form, respond, volunteer
from tests.support.shifts import add_shift, assign


def picture():
    Image.new("RGB", (300, 400), "tan").save(file := io.BytesIO(), "JPEG")
    return file.getvalue()


class Trail:
    """Every text of theirs has `mark` in it. The festival has Bo too, who must be left as he is."""

    def __init__(self, fest):
        self.fest, self.mark = fest, "zq" + "".join(secrets.choice("bcdfghjklm") for _ in range(10))
        self.name, self.email = f"Ada {self.mark.title()}", f"{self.mark}@example.org"
        self.earlier_files = files_of(fest.app)
        self.bo, self.phone = volunteer(fest, "Bo Stays", email="bo@example.org"), Visitor(fest.app)
        for leave in (self._join, self._apply, self._scan, self._volunteer, self._print):
            leave()

    def text(self, what):
        return f"{what} {self.mark}"

    def _join(self):
        fest, self.band = self.fest, Band(self.fest)
        manager = self.band.manager(requires_approval=True)
        manager.add(f"Adah {self.mark} {self.email}", self.band.dinners)
        fest.post(
            "allocation-applicants/approve", applicant_ids=[each["id"] for each in fest.all("allocation-applicants")]
        )
        self.id = fest.named(f"Adah {self.mark}")["id"]
        manager.post(f"/people/{self.id}", name=self.name, email=self.email, phone=self.text("47"))
        details = {name: self.text(name) for name in ("affiliation", "role", "external_id")}
        fest.patch(f"participants/{self.id}", participant_type="crew", fields={"Diet": self.text("no")}, **details)
        fest.upload(picture(), path=f"participants/{self.id}/photo")
        other = Band(fest, "Night Bus")
        other.manager().add(f"{self.name} {self.email}")
        [double] = {each["id"] for each in fest.all("participants", q=self.mark)} - {self.id}
        fest.post("duplicates/merge", newcomer_id=double, listed_id=self.id)
        fest.request("PUT", f"groups/{other.group['id']}/contact", json={"name": self.name, "email": self.email})
        self.code, self.wristband = fest.named(self.name)["credentials"][-1]["identifier"], self.text("band")
        body = {"participant_id": self.id, "credential_type": "wristband", "identifier": self.wristband}
        self.repeat = {"json": body, "headers": {"Idempotency-Key": "once"}}
        self.credential = fest.request("POST", "credentials", **self.repeat)
        self.pass_url = fest.get(f"participants/{self.id}/pass-link")["url"]

    def _apply(self):
        fest, question = self.fest, {"label": "Why", "key": "why"}
        form, turned_down = add_form(fest, question, auto_accept=True), add_form(fest, question, name="Stewards")
        fest.post(f"forms/{turned_down['id']}/invitations", email=self.email, name=self.name)
        for each in (form, turned_down):
            respond(fest, each, self.name, email=self.email, phone=self.text("47"), answers={"why": self.text("why")})
        quiz = fest.post("questionnaires", form_id=form["id"], name="Quiz", scoring="manual", questions=[question])
        fest.post(f"questionnaires/{quiz['id']}/submissions", email=self.email, answers={"why": self.text("so")})

    def _scan(self):
        fest, me = self.fest, {"id": self.id, "code": self.code}
        radio, self.gate = fest.item("Radio", "returnable"), fest.gate(self.band.zone, direction="both")
        store, self.counter = fest.dispenser(radio, name="Store"), fest.dispenser(self.band.dinner_item)
        for person in (me, self.bo):
            fest.give(person, self.band.pass_item)
            fest.give(person, radio, notes=self.text("lent") if person is me else "Bo's note")
            fest.scan(self.gate, person)
        fest.scan(store, me, action="dispense", notes=self.text("radio"))
        fest.post(f"scans/{fest.scan(self.counter, me)['scan_id']}/undo", reason=self.text("slip"))
        fest.scan(self.counter, me)
        fest.patch(f"credentials/{self.credential['id']}", status="suspended", status_reason=self.text("rude"))
        fest.scan(self.gate, self.wristband, action="access_out")
        fest.scan(self.gate, self.wristband)
        fest.scan(self.gate, me)
        offline.sync(fest, self.counter, offline.row(self.wristband))

    def _volunteer(self):
        fest, page = self.fest, f"/my/{self.pass_url.rpartition('/')[2]}/shifts"
        missed, swapped, worked = (add_shift(fest, start) for start in ("Sat 10:00", "Sun 10:00", "Fri 11:00"))
        for shift in (missed, swapped, worked):
            assign(fest, shift, {"id": self.id})
        self.phone.post(f"{page}/{missed['id']}/absence", reason="sick", note=self.text("fever"))
        self.phone.post(f"{page}/{swapped['id']}/swap", asked=self.bo["email"], message=self.text("please"))
        fest.post(f"shifts/{worked['id']}/attendance/{self.id}/check-in")
        override = {"scope_type": "festival", "access": "allow", "reason": self.text("trusted")}
        fest.post("self-check-in-overrides", participant_id=self.id, **override)
        [invitation] = fest.post("account-invitations", participant_ids=[self.id])["data"]
        self.phone.post(invitation["url"], password="a long enough password")

    def _print(self):
        fest = self.fest
        fest.post("passes/send", participant_ids=[self.id])
        rows = f"Name,External ID,Type\n{self.name},{self.text('external_id')},\n,{self.mark},{self.mark}\n"
        fest.request("POST", "imports", files={"file": (f"{self.mark}.csv", rows.encode())})
        with zipfile.ZipFile(photos := io.BytesIO(), "w") as archive:
            archive.writestr(f"{self.mark}.jpg", picture())
        fest.upload(photos.getvalue(), path="photo-imports")
        fest.post("badges", participant_ids=[self.id])
        with fest.app.app_context():
            run_waiting_jobs()

    def places(self):
        """The columns and files that still have the mark or the badge's code, also where that is encrypted."""
        sought, found = re.compile(f"{self.mark}|{self.code}".encode(), re.IGNORECASE), set()
        with self.fest.app.app_context():
            for table in Model.metadata.tables.values():
                for row in db.session.execute(select(table)):
                    cells = zip(table.c, row, strict=True)
                    found |= {str(column) for column, cell in cells if sought.search(_readable(cell))}
        return found | {path.name for path in files_of(self.fest.app) if sought.search(path.read_bytes())}


def _readable(cell):
    if isinstance(cell, bytes):
        with suppress(Problem):
            cell = unseal(cell)
    return str(cell).encode()


def files_of(app):
    return {path for path in app.extensions["settings"].data_dir.rglob("*") if path.is_file()}


def counts(fest, now):
    """Every report's figures, charts and tables without their names and notes, and the dashboard."""
    with fest.app.test_request_context():
        festival = db.session.get_one(Festival, fest.id)
        reports = {name: kind.build(festival, kind.filters(), now) for name, kind in REPORTS.items()}
        numbers = {
            name: (report.figures, _bars(report), [sorted(map(_numbers, each.rows)) for each in report.tables])
            for name, report in reports.items()
        }
    return numbers | {"stats": fest.get("stats"), "dashboard": fest.get("dashboard")}


def _numbers(row):
    return [cell for cell in row if isinstance(cell, int)]


def _bars(report):
    """In no order, since equal ones are in that of people's names."""
    return {
        (chart.title, series.name, label, value)
        for chart in report.charts
        for series in chart.series
        for label, value in zip(chart.labels, series.values, strict=True)
    }
