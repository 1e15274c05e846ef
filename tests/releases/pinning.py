"""Lists what programs and stored data depend on, one line for each. `scripts/pin` adds the new lines to pinned.txt."""

import hashlib
import tempfile
from pathlib import Path

import click
from pydantic_core import PydanticUndefined

from portal.app import create_app
from portal.cli.main import main as commands
from portal.core.db.database import Model
from portal.core.events import Event
from portal.core.files.bundled import MIGRATIONS
from portal.core.outbox.models import Lane
from portal.core.outbox.sending import queue_of
from portal.core.redis import current_redis
from portal.core.settings import Settings

PINNED = Path(__file__).with_name("pinned.txt")


def pinned():
    return {line for line in PINNED.read_text().splitlines() if not line.startswith("#")}


def present(app):
    with app.app_context():
        return {*_routes(app), *_commands(), *_settings(), *_queues(), *_events(), *_columns()}


def migrations():
    files = MIGRATIONS.glob("versions/*.py")
    return {f"migration {path.name} {hashlib.sha256(path.read_bytes()).hexdigest()}" for path in files}


def _routes(app):
    for rule in app.url_map.iter_rules():
        yield from (f"route {rule.rule} {method}" for method in rule.methods - {"HEAD", "OPTIONS"})


def _commands():
    for name, command in commands.commands.items():
        yield f"command {name}"
        for each in command.params:
            if isinstance(each, click.Argument):
                yield f"command {name} {each.human_readable_name}"
            else:
                default = f" = {each.default}" if isinstance(each.default, str | int) and not each.is_flag else ""
                yield from (f"command {name} {flag}{default}" for flag in (*each.opts, *each.secondary_opts))


def _settings():
    for name, field in Settings.model_fields.items():
        default = "" if field.default in (None, "", PydanticUndefined) else f" = {field.default}"
        yield f"setting STAGEDOOR_{name.upper()}{default}"


def _queues():
    return (f"queue {queue_of(lane, current_redis().client).name}" for lane in Lane)


def _events():
    return (f"event {event}" for event in Event)


def _columns():
    for table in Model.metadata.tables.values():
        yield from (f"column {table.name}.{column.name} {column.type}" for column in table.c)


def pin(lines):
    heading = [line for line in PINNED.read_text().splitlines() if line.startswith("#")]
    print(f"Pinned {len(lines - pinned())} more.")
    PINNED.write_text("\n".join([*heading, *sorted(pinned() | lines)]) + "\n")


def main():
    with tempfile.TemporaryDirectory() as folder:
        pin(present(create_app(Settings(data_dir=folder, database_url=None))))


if __name__ == "__main__":
    main()
