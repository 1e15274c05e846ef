"""Checks of the database, Redis and the workers."""

import re
import sqlite3

from redis import RedisError
from sqlalchemy import text
from sqlalchemy.exc import DBAPIError

from portal.cli import embedded_redis
from portal.cli.doctor.findings import Finding, fail, note, ok
from portal.core import clock
from portal.core.db import sqlite
from portal.core.db.database import db, is_sqlite
from portal.core.outbox.sending import workers_are_alive
from portal.core.redis import LEAST_VERSION, current_redis
from portal.core.settings import current_settings
from portal.operations.backups import revisions

LEAST_POSTGRESQL = 13
_CLOCK_SECONDS = 5  # A job is given up after 15 seconds of silence, by another machine's clock.
_REDIS = "Valkey, or Redis {}.{} or newer".format(*LEAST_VERSION)
_POSTGRESQL = """
SELECT current_setting('server_version'), current_setting('server_encoding'), current_setting('max_connections')::int,
       (SELECT count(*) FROM pg_stat_activity WHERE datname IS NOT NULL), clock_timestamp()
"""


def database() -> Finding:
    if is_sqlite() and (why := sqlite.why_too_old()):
        return fail(why)
    try:
        return _sqlite() if is_sqlite() else _postgresql()
    except DBAPIError as error:
        fix = (
            "Check STAGEDOOR_DATA_DIR and its disk. If the file is damaged, restore a backup into a new folder."
            if is_sqlite()
            else "Start PostgreSQL, and check the host, user, password and name in STAGEDOOR_DATABASE_URL."
        )
        return fail(str(error.orig), fix)


def _sqlite() -> Finding:
    verdict = db.session.scalar(text("PRAGMA quick_check(1)"))
    if verdict != "ok":
        return fail(f"The SQLite file is damaged: {verdict}", "Restore a backup into a new data folder.")
    return ok(f"SQLite {sqlite3.sqlite_version}, in {db.engine.url.database}.")


def _postgresql() -> Finding:
    version, encoding, allowed, used, now = db.session.execute(text(_POSTGRESQL)).one()
    found = f"PostgreSQL {version.split()[0]}, with {used} of {allowed} connections in use."
    if int(re.split(r"\D", version)[0]) < LEAST_POSTGRESQL:
        return fail(found, f"Stagedoor needs PostgreSQL {LEAST_POSTGRESQL} or newer.")
    if encoding != "UTF8":
        return fail(f"The database's encoding is {encoding}.", "Create one with `createdb --encoding UTF8`.")
    if (off := abs((clock.now() - now).total_seconds())) > _CLOCK_SECONDS:
        return fail(f"This machine's clock is {off:.0f} seconds off PostgreSQL's.", "Turn on NTP on every machine.")
    if used > allowed * 0.8:
        return note(found, "Raise max_connections in postgresql.conf, or run fewer processes.")
    return ok(found)


def migrations() -> Finding:
    try:
        current = revisions.stored()
    except DBAPIError:
        return note("Not checked, as the database does not answer.")
    if current is None:
        return note("The database is new.", "`stagedoor serve` or `stagedoor upgrade` makes its tables.")
    if current == revisions.newest():
        return ok(f"Up to date, at {current}.")
    if revisions.is_known(current):
        return fail(f"The database is at {current}, from an earlier release.", "Run `stagedoor upgrade`.")
    return fail(f"The database is at {current}, from a newer Stagedoor.", "Install that release or a later one.")


def redis() -> Finding:
    is_embedded = not current_settings().redis_url
    if failure := _redis_failure():
        if is_embedded:
            return note("The embedded Redis is not running.", "`stagedoor serve` starts it.")
        fix = f"Start {_REDIS}, and check STAGEDOOR_REDIS_URL. Scanning goes on meanwhile, and jobs wait."
        return fail(failure, fix)
    if (version := _redis_version()) and version < LEAST_VERSION:
        return fail(f"It is Redis {'.'.join(map(str, version))}.", f"Stagedoor needs {_REDIS}.")
    if is_embedded and not is_sqlite():
        fix = "With several machines, give all the same STAGEDOOR_REDIS_URL, or each counts its own limits and metrics."
        return note("The embedded Redis answers, for this machine only.", fix)
    return ok(f"The embedded Redis answers, from {embedded_redis.find_program()}." if is_embedded else "It answers.")


def worker() -> Finding:
    if _redis_failure():
        return note("None can run without Redis.", "`stagedoor serve` starts the workers.")
    if not workers_are_alive():
        fix = "Run `stagedoor serve`, or `stagedoor worker` with the same settings. Until then, jobs and mail wait."
        return fail("Some lanes of jobs have no worker.", fix)
    return ok("Every lane of jobs has one.")


def _redis_version() -> tuple[int, ...]:
    try:
        return tuple(map(int, str(current_redis().client.info("server")["redis_version"]).split(".")[:2]))
    except (RedisError, KeyError, ValueError):  # Some hosted ones do not tell.
        return ()


def _redis_failure() -> str | None:
    try:
        current_redis().client.ping()
    except (RedisError, OSError) as error:
        return str(error)
    return None
