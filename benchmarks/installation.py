"""A real `stagedoor serve` on a copy of a kept workload."""

import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager

from flask import Flask
from sqlalchemy import text

from benchmarks.client import Client
from benchmarks.kept import Kept
from benchmarks.measuring import Bench
from portal.core.db.database import db
from portal.operations import schema
from portal.operations.backups.copying import copy_rows
from tests.support.postgresql import PostgreSQL
from tests.support.server import Server


@contextmanager
def serving(kept: Kept, database_url: str | None) -> Iterator[Bench]:
    """With a `database_url`, the workload is copied into that empty PostgreSQL database."""
    with tempfile.TemporaryDirectory(prefix="stagedoor-benchmark-") as folder:
        server = Server(folder, database_url=database_url, webhook_allow_private="1")
        shutil.copytree(kept.data_dir, server.settings["data_dir"], ignore=shutil.ignore_patterns("*.sock"))
        copy = Server(folder).app
        with copy.app_context():
            schema.upgrade()  # Here, or `serve` would first make a backup.
        if database_url:
            _load(copy, server.app)
        with server.start("--workers", "2"):
            api = Client(server.url, kept.token)
            api.prefix += f"/festivals/{kept.workload.festival_id}"
            yield Bench(server, api, kept.workload, peer=None)


class _Durable(PostgreSQL):
    """On its defaults. The one for tests does not wait for the disk."""

    def start(self) -> None:
        self._run("pg_ctl", "--log", self.folder / "log", "--options", f"-h 127.0.0.1 -p {self.port} -k ''", "start")


@contextmanager
def durable_postgresql() -> Iterator[PostgreSQL]:
    with tempfile.TemporaryDirectory(prefix="stagedoor-postgresql-") as folder:
        cluster = _Durable(folder)
        cluster.start()
        try:
            yield cluster
        finally:
            cluster.stop()


def _load(source: Flask, target: Flask) -> None:
    with source.app_context():
        engine = db.engine
    with target.app_context():
        schema.upgrade()
        with engine.connect() as rows, db.engine.begin() as into:
            copy_rows(rows, into)
        with db.engine.connect() as connection:  # As autovacuum would have done by now, and as is done for pretix.
            connection.execution_options(isolation_level="AUTOCOMMIT").execute(text("VACUUM ANALYZE"))
