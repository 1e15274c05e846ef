"""Accounts for tests, and small factories that go through the API."""

import secrets
from functools import cache
from pathlib import Path

from argon2 import PasswordHasher

from portal.accounts import tokens
from portal.accounts.models import Membership, Role, User
from portal.core.db import work
from portal.core.db.database import db
from portal.festivals.models import Organisation
from portal.jobs.runner import run_waiting_jobs
from tests.support.clock import today_and_around
from tests.support.waiting import wait_until

PASSWORD = "correct horse"
SAMPLES = Path(__file__).parent.parent / "samples"


@cache
def cheap_password_hash():
    return PasswordHasher(time_cost=1, memory_cost=8, parallelism=1).hash(PASSWORD)


def new_owner(app, client, runs_jobs=False):
    name = secrets.token_hex(6)
    with app.app_context(), work.unit_of_work():
        user, organisation = (
            User(email=f"{name}@example.org", password_hash=cheap_password_hash()),
            Organisation(name=name),
        )
        db.session.add_all([user, organisation])
        db.session.flush()
        membership = Membership(user_id=user.id, organisation_id=organisation.id, role=Role.OWNER)
        db.session.add(membership)
        db.session.flush()
        client.headers["Authorization"] = f"Bearer {tokens.issue(membership, 'tests')}"
        return Owner(client, app if runs_jobs else None, user.email)


class Api:
    """`get`, `post`, `patch` and `delete` return the JSON, and fail on any status but a 2xx or the `expect`ed one."""

    def __init__(self, client, app, prefix):
        self.client, self.app, self.prefix = client, app, prefix

    def request(self, method, path, expect=None, **options):
        url = path if path.startswith(("/", "http")) else f"{self.prefix}/{path}".rstrip("/")
        response = self.client.request(method, url, **options)
        assert response.status_code == expect if expect else response.is_success, (response.status_code, response.text)
        return response.json() if "json" in response.headers.get("content-type", "") and response.content else response

    def get(self, path, expect=None, **params):
        return self.request("GET", path, expect, params=params or None)

    def post(self, path, expect=None, **body):
        return self.request("POST", path, expect, json=body)

    def patch(self, path, expect=None, **body):
        return self.request("PATCH", path, expect, json=body)

    def delete(self, path, expect=None):
        return self.request("DELETE", path, expect)

    def all(self, path, **params):
        return self.get(path, per_page=500, **params)["data"]

    def finish(self, answer, status="done"):
        """Sees the job of an answer through, and returns it."""
        if self.app:
            with self.app.app_context():
                run_waiting_jobs()
        url = f"/api/v1/jobs/{answer['job_id']}"
        wait_until(lambda: self.get(url)["status"] in ("done", "failed"))
        job = self.get(url)
        assert job["status"] == status, job
        return job


class Owner(Api):
    def __init__(self, client, app, email):
        super().__init__(client, app, "/api/v1")
        self.email = email

    def festival(self, **fields):
        usual = {"name": "Testival", "start_date": "2027-07-15", "end_date": "2027-07-18", "timezone": "Europe/Oslo"}
        return Fest(self, self.post("festivals", **usual | fields)["id"])

    def running_festival(self, **fields):
        first, last, day_starts_at = today_and_around()
        return self.festival(start_date=first, end_date=last, timezone="UTC", day_starts_at=day_starts_at, **fields)


class Fest(Api):
    def __init__(self, owner, festival_id):
        super().__init__(owner.client, owner.app, f"/api/v1/festivals/{festival_id}")
        self.owner, self.id, self.pages = owner, festival_id, f"/festivals/{festival_id}"

    def person(self, name="Ada Quill", **fields):
        person = self.post("participants", name=name, **fields)
        return person | {"code": person["credentials"][0]["identifier"]}

    def group(self, name="Bar", kind="section"):
        return self.post("groups", name=name, kind=kind)

    def zone(self, name="Backstage", **fields):
        return self.post("zones", name=name, **fields)

    def item(self, name="Lunch", item_type="consumable", **fields):
        return self.post("entitlement-items", name=name, item_type=item_type, **fields)

    def pass_for(self, zone, name="Crew pass"):
        return self.item(name, "access", zone_ids=[zone["id"]])

    def schedule(self, name="Hours", **fields):
        return self.post("entitlement-schedules", name=name, **fields)

    def rule(self, item, *criteria, **fields):
        """A criterion is its type, a group, or its fields."""
        spelt_out = [
            {"criteria_type": each}
            if isinstance(each, str)
            else each
            if "criteria_type" in each
            else {"criteria_type": "group", "criteria_model_id": each["id"]}
            for each in criteria or ["all_crew"]
        ]
        return self.post(
            "entitlement-rules", entitlement_item_id=item["id"], criteria=spelt_out, **{"name": "A rule"} | fields
        )

    def give(self, person, item, **fields):
        return self.post("entitlements", participant_id=person["id"], entitlement_item_id=item["id"], **fields)

    def gate(self, zone, name="Stage door", **config):
        return self.post("checkpoints", name=name, checkpoint_type="gate", zone_id=zone and zone["id"], config=config)

    def dispenser(self, *items, name="Crew Catering", **config):
        ids = [item["id"] for item in items]
        return self.post("checkpoints", name=name, checkpoint_type="dispenser", entitlement_item_ids=ids, config=config)

    def scan(self, checkpoint, who, **fields):
        """`who` is a person or a code."""
        return self.post(
            f"checkpoints/{checkpoint['id']}/scan", identifier=who if isinstance(who, str) else who["code"], **fields
        )

    def held(self, person):
        """The person's entitlements that are not revoked."""
        return [each for each in self.all("entitlements", participant_id=person["id"]) if each["status"] != "revoked"]

    def upload(self, content, expect=None, path="imports", **fields):
        """`content` is bytes, text, or the name of a sample."""
        if isinstance(content, str):
            content = content.encode() if "\n" in content else (SAMPLES / content).read_bytes()
        return self.request("POST", path, expect, files={"file": ("list", content)}, data=fields)

    def import_list(self, content, **fields):
        return self.finish(self.upload(content, **fields))["result"]

    def named(self, name):
        [person] = [each for each in self.all("participants", q=name) if each["name"] == name]
        person = self.get(f"participants/{person['id']}")
        return person | {"code": person["credentials"][0]["identifier"]}
