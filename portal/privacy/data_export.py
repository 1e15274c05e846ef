"""All that is held about one person, to hand to them."""

import io
import zipfile
from typing import Any

from flask import Response, send_file
from pydantic_core import to_json, to_jsonable_python
from sqlalchemy import LargeBinary, Table, select

from portal.core import audit, clock, wiring
from portal.core.db.database import db
from portal.documents import documents
from portal.documents.models import Document
from portal.festivals.models import Festival
from portal.participants import photos
from portal.participants.models import Participant
from portal.participants.personal import DataSubjects, PersonalRows
from portal.privacy import subjects

# Made from other columns, or of use only to this server. Codes and secret links are binary, and left out as such.
_INTERNAL = {"festival_id", "sort_name", "sort_surname", "search_text", "fingerprint", "nonce", "browser"}


def export(festival: Festival, person: Participant) -> dict[str, Any]:
    people = subjects.with_other_entries(festival, person)
    parts = sorted(wiring.declared(PersonalRows), key=lambda part: part.table.name)
    tables = {part.table.name: rows for part in parts if (rows := _rows(people, part))}
    data = {
        "festival": {"id": festival.id, "name": festival.name, "timezone": festival.timezone},
        "exported_at": clock.now(),
        "records": {"participants": tables.pop("participants"), **tables},
        "history": [entry for participant_id in people.ids for entry in audit.entries_about(participant_id)],
    }
    audit.record("export", "exports", {"export": "person"}, festival_id=festival.id, participant_id=person.id)
    return dict(to_jsonable_python(data))


def send_zip(festival: Festival, person: Participant) -> Response:
    """Answers with a zip file of `data.json`, and each picture and document that it names."""
    data, content = export(festival, person), io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("data.json", to_json(data, indent=2))
        for photo in {row["photo"] for rows in data["records"].values() for row in rows if row.get("photo")}:
            for name, path in photos.files_of(photo).items():
                archive.writestr(name, path.read_bytes())
        for row in data["records"].get(Document.__tablename__, ()):
            if file := documents.path_of(Document.get(festival.id, row["id"])):
                archive.write(file, f"documents/{row['id']}-{row['name']}")
    content.seek(0)
    return send_file(content, "application/zip", as_attachment=True, download_name=f"person-{person.id}.zip")


def _rows(people: DataSubjects, part: PersonalRows) -> list[dict[str, Any]]:
    table = part.table
    shown = [each.name for each in table.c if each.name not in _INTERNAL and not isinstance(each.type, LargeBinary)]
    found = db.session.execute(select(table).where(subjects.rows_of(people, part)).order_by(*table.primary_key)).all()
    rows = [{name: row._mapping[name] for name in shown} | dict(part.more(row) if part.more else {}) for row in found]
    _add_names(table, rows)
    return rows


def _add_names(table: Table, rows: list[dict[str, Any]]) -> None:
    """Beside `zone_id` goes `zone`, since an id tells the reader nothing. Other people stay ids."""
    for key in table.foreign_keys:
        column, target = key.parent.name, key.column.table
        name = target.c.get("name", target.c.get("title"))
        if name is not None and column not in _INTERNAL and target.name not in ("participants", "users", "devices"):
            named = select(target.c.id, name).where(target.c.id.in_({row[column] for row in rows}))
            names = dict(db.session.execute(named).all())
            for row in rows:
                row[column.removesuffix("_id")] = names.get(row[column])
