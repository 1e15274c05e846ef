"""Checks of this machine: its limits, fonts, keys, files, disk and backups."""

import platform
import resource
import sys
import tempfile
from datetime import timedelta

from sqlalchemy import select
from sqlalchemy.exc import DBAPIError

from portal.badges import fonts as badge_fonts
from portal.badges.typesetting import print_document
from portal.cli import web_server
from portal.cli.doctor.findings import Finding, fail, note, ok
from portal.core import clock
from portal.core.db.database import db
from portal.core.problems import Problem
from portal.core.security.keys import unseal
from portal.core.settings import current_settings
from portal.credentials.models import Credential
from portal.operations import installation
from portal.operations.backups.last_backup import find_last_backup
from portal.operations.monitoring.readings import folders, free_bytes

_SHORTEST_KEY = 32
_ENOUGH_CONNECTIONS = 3000
_HOMEBREW = "If Homebrew has installed it, use Homebrew's Python, or set DYLD_FALLBACK_LIBRARY_PATH=/opt/homebrew/lib."
_TOO_LITTLE_BYTES, _LITTLE_BYTES = 100 * 2**20, 2**30


def system() -> Finding:
    found = f"Python {platform.python_version()} on {platform.system()}, {platform.machine()}."
    if (largest := resource.getrlimit(resource.RLIMIT_FSIZE)[0]) != resource.RLIM_INFINITY:
        fix = "Scanning online stops when the database reaches that. Lift `ulimit -f`, or LimitFSIZE under systemd."
        return note(f"{found} No file may grow past {largest / 2**20:,.0f} MB.", fix)
    if (connections := web_server.allow_connections()) < _ENOUGH_CONNECTIONS:
        fix = "A browser keeps up to six open. Raise `ulimit -Hn`, or LimitNOFILE under systemd, to 20200."
        return note(f"{found} The limit on open files allows a web process {connections:,} connections.", fix)
    if sys.maxsize < 2**32:
        return note(
            f"{found} Several packages have no wheels for 32 bits.", "On a Raspberry Pi, use the 64-bit system."
        )
    if platform.system() != "Linux":
        return note(f"{found} Only Linux has been tried, and only there are pictures decoded under a cap on memory.")
    return ok(found)


def fonts() -> Finding:
    paths = {family: badge_fonts.file_of(family, bold=True) for family in badge_fonts.FAMILIES}
    if missing := [family for family, path in paths.items() if not (path and path.is_file())]:
        return fail(f"Missing: {', '.join(missing)}.", "Install Stagedoor again, which fetches them.")
    try:
        print_document('<p class="inter">Åse</p>', "")
    except Problem as problem:
        return fail(problem.message, _HOMEBREW if platform.system() == "Darwin" else "")
    return ok("All are there, and a trial page printed.")


def keys() -> Finding:
    settings = current_settings()
    try:
        for order in (Credential.id, Credential.id.desc()):
            if sealed := db.session.scalar(select(Credential.sealed_code).order_by(order).limit(1)):
                unseal(sealed)
    except DBAPIError:  # New or out of reach, which the database's own check says.
        db.session.rollback()
    except Problem:
        fix = "Add the earlier key to STAGEDOOR_FORMER_SECRET_KEYS, or put the earlier secret.key back."
        return fail("Some codes were encrypted with a key that is not here. They scan, but cannot be printed.", fix)
    if (ours := _installation()) and (problem := installation.wrong_keys(ours)):
        return fail(problem.message)
    stored = settings.data_dir / "secret.key"
    if stored.exists() and stored.stat().st_mode & 0o077:
        return fail(f"Other users can read {stored}.", f"Run `chmod 600 {stored}`.")
    if settings.secret_key and len(settings.secret_key) < _SHORTEST_KEY:
        fix = "Make one with `openssl rand -hex 32`, and move the present one to STAGEDOOR_FORMER_SECRET_KEYS."
        return note("STAGEDOOR_SECRET_KEY is short enough to be guessed.", fix)
    return ok("From STAGEDOOR_SECRET_KEY." if settings.secret_key else f"Generated, in {stored}.")


def uploads() -> Finding:
    folder = current_settings().files
    if (ours := _installation()) and (problem := installation.wrong_folder(ours)):
        return fail(problem.message)
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryFile(dir=folder, buffering=0) as trial:
            trial.write(b"trial")
    except OSError as error:
        return fail(f"Cannot write in {folder}: {error.strerror}.", "Give it to this user, or set STAGEDOOR_FILES_DIR.")
    return ok(f"Uploads go to {folder}.")


def disk() -> Finding:
    free, folder = min((free_bytes(folder), folder) for folder in folders().values())
    found = f"{free / 2**30:.1f} GB free for {folder}."
    if free >= _LITTLE_BYTES:
        return ok(found)
    fix = "Make room, as a full disk stops scanning online. Old backups can be moved elsewhere."
    return fail(found, fix) if free < _TOO_LITTLE_BYTES else note(found, fix)


def backup() -> Finding:
    made, fix = find_last_backup(), "Run `stagedoor backup FILE`, and keep the file on another machine."
    if made is None:
        return note("None has been made.", fix)
    found = f"The last was made at {made:%Y-%m-%d %H:%M} UTC."
    return ok(found) if clock.now() - made < timedelta(days=1) else note(found, fix)


def _installation() -> installation.Installation | None:
    try:
        return installation.find_installation()
    except DBAPIError:
        return None
