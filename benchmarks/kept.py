"""Builds the workload into a folder once, so that each run can start from a copy of it."""

import json
import shutil
import sys
import time
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from benchmarks import workload
from benchmarks.client import Client
from benchmarks.history import add_assignments, add_requirement, add_scans
from benchmarks.peer.pretix_peer import made_up_people
from benchmarks.workload import Workload
from portal.core.db.database import db
from tests.support.server import Server

_FRESH_SECONDS = 10 * 3600  # After that the festival's day may change, and today's scans would be yesterday's.


class Kept(NamedTuple):
    data_dir: Path
    token: str
    workload: Workload


def find_or_build(store: Path, people: int) -> Kept:
    folder = store / f"{people}-people"
    notes = folder / "workload.json"
    if not notes.exists() or json.loads(notes.read_text())["begun"] < time.time() - _FRESH_SECONDS:
        print(f"Building {people:,} people in {folder}", file=sys.stderr)
        shutil.rmtree(folder, ignore_errors=True)
        folder.mkdir(parents=True)
        notes.write_text(json.dumps({"begun": time.time()} | _build(folder, people)))
    noted = json.loads(notes.read_text())
    return Kept(folder / "data", noted["token"], Workload(**noted["workload"] | {"people": made_up_people(people)}))


def _build(folder: Path, people: int) -> dict[str, Any]:
    """The rules are applied once, when all that they read is there."""
    with Server(folder).start() as server:
        api = Client(server.url, server.new_owner().client.headers["Authorization"].split()[1])
        built = workload.build(api, made_up_people(people), rules_on=False)
        add_assignments(server.app, built.festival_id)
        add_requirement(server.app, built)
        workload.turn_rules_on(server.app, built)
        workload.evaluate_from_nothing(api, built)
    add_scans(server.app, built)
    with server.app.app_context():
        db.engine.dispose()  # The last connection to close folds SQLite's log into the file.
    return {"token": api.token, "workload": vars(replace(built, people=[]))}
