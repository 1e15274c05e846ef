#!/usr/bin/env python3
"""Runs pretix from PyPI on loopback, as its own manual advises: PostgreSQL, Redis and gunicorn.

    with Pretix(folder, people) as peer:
        peer.scan(people[0].code)

Run as a program, it prints pretix's figures. It needs PostgreSQL's server programs and `redis-server`.
The first start installs and migrates for about five minutes; later ones reuse the folder.
"""

import contextlib
import glob
import gzip
import json
import os
import random
import shutil
import socket
import statistics
import subprocess
import sys
import tempfile
import time
import urllib.request
import uuid
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import NamedTuple
from urllib.parse import quote

VERSION = "2026.8.0"
FIRST = "Ada Bo Cy Dara Emil Fatima Gus Hana Ivo José Kari Liam Mei Noor Olga Pål Rui Sara Tomas Zoë".split()
SYLLABLES = "ber dal fen gar hol jan kov lin mar nor pet ros sten tor vik wen".split()


class Person(NamedTuple):
    name: str
    email: str
    code: str


def made_up_people(count, seed=1):
    chance = random.Random(seed)
    return [
        Person(
            f"{chance.choice(FIRST)} {''.join(chance.choices(SYLLABLES, k=3)).title()}",
            f"p{seed}-{number}@example.org",
            "".join(chance.choices("bcdfghjklnprstvx", k=32)),
        )
        for number in range(count)
    ]


def as_csv(people):
    return "Name,Email,Barcode\n" + "".join(",".join(person) + "\n" for person in people)


def timed(action, *arguments):
    start = time.perf_counter()
    action(*arguments)
    return time.perf_counter() - start


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


class Pretix:
    """A new database on every start, with one paid order for each person."""

    def __init__(self, folder, people):
        self.folder, self.people = Path(folder), people
        self.python = self.folder / "pretix/bin/python"
        self.database_port, self.redis_port, self.port = free_port(), free_port(), free_port()
        self.url = f"http://127.0.0.1:{self.port}"
        self.env = os.environ | {
            "DJANGO_SETTINGS_MODULE": "pretix.settings",
            "PRETIX_PRETIX_URL": self.url,
            "PRETIX_PRETIX_DATADIR": str(self.folder / "pretix-data"),
            "PRETIX_DATABASE_BACKEND": "postgresql",
            "PRETIX_DATABASE_NAME": "festival",
            "PRETIX_DATABASE_USER": "postgres",
            "PRETIX_DATABASE_HOST": "127.0.0.1",
            "PRETIX_DATABASE_PORT": str(self.database_port),
            "PRETIX_REDIS_LOCATION": f"redis://127.0.0.1:{self.redis_port}/0",
        }

    def __enter__(self):
        with contextlib.ExitStack() as self._running:
            self._install()
            self._spawn("redis-server", "--bind", "127.0.0.1", "--port", self.redis_port, "--save", "")
            self._start_database()
            seeded = self._inside("seed", self.people)
            self.token, self.list_id = seeded["token"], seeded["list"]
            self._sql("ANALYZE", "festival")
            self._spawn(
                self.python, "-m", "gunicorn", "pretix.wsgi", "--workers", 2, "--bind", f"127.0.0.1:{self.port}"
            )
            self._wait_until_ready()
            self._running = self._running.pop_all()
        return self

    def __exit__(self, *_):
        self._running.close()

    def scan(self, code):
        answer = json.loads(
            self._call("checkinrpc/redeem/", {"secret": code, "lists": [self.list_id], "nonce": uuid.uuid4().hex})
        )
        assert answer["status"] == "ok", answer

    def search(self, word):
        assert json.loads(self._call(f"checkinrpc/search/?list={self.list_id}&search={quote(word)}"))["results"]

    def download_for_offline(self):
        """Every page of orders, as its scanning app's first sync reads them. Returns their gzipped size."""
        size, page = 0, 1
        while True:
            body = self._call(f"events/fest/orders/?page={page}")
            size, page = size + len(gzip.compress(body, 1)), page + 1
            if not json.loads(body)["next"]:
                return size

    def badge_seconds(self, count):
        return self._inside("badges", count)["seconds"]

    def import_seconds(self, people):
        return self._inside("import", as_csv(people))["seconds"]

    def _call(self, path, body=None):
        headers = {"Authorization": f"Token {self.token}", "Content-Type": "application/json"}
        request = urllib.request.Request(
            f"{self.url}/api/v1/organizers/org/{path}", body and json.dumps(body).encode(), headers
        )
        with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(request, timeout=120) as reply:
            return reply.read()

    def _run(self, *command, **options):
        done = subprocess.run(
            list(map(str, command)), env=self.env, cwd=self.folder, text=True, capture_output=True, **options
        )
        if done.returncode:
            raise RuntimeError(f"{command[0]} failed: {done.stderr[-1500:]}")
        return done.stdout

    def _spawn(self, *command):
        log = self._running.enter_context(open(self.folder / "pretix.log", "ab"))
        process = subprocess.Popen(list(map(str, command)), env=self.env, cwd=self.folder, stdout=log, stderr=log)
        self._running.callback(process.wait)
        self._running.callback(process.terminate)

    def _inside(self, task, argument):
        output = self._run(
            self.python, Path(__file__).resolve().with_name("inside_pretix.py"), task, input=json.dumps(argument)
        )
        return json.loads(output.splitlines()[-1])

    def _install(self):
        (self.folder / "pretix-data").mkdir(parents=True, exist_ok=True)
        if not self.python.with_name("gunicorn").exists():
            self._run(sys.executable, "-m", "venv", "pretix")
            self._run(self.python, "-m", "pip", "install", "--only-binary", "pretix", f"pretix=={VERSION}", "gunicorn")

    def _postgres(self, program, *arguments):
        path = shutil.which(program) or max(glob.glob(f"/usr/lib/postgresql/*/bin/{program}"))
        return self._run(path, *arguments, user="postgres" if os.geteuid() == 0 else None)

    def _sql(self, statement, database="postgres"):
        return self._postgres(
            "psql", "-At", "-h", "127.0.0.1", "-p", self.database_port, "-U", "postgres", "-c", statement, database
        )

    def _start_database(self):
        cluster = self.folder / "pretix-postgres"
        if not cluster.exists():
            cluster.mkdir(0o700)
            if os.geteuid() == 0:
                shutil.chown(cluster, "postgres")
            self._postgres("initdb", "-D", cluster, "-U", "postgres", "-E", "UTF8", "--locale", "C.UTF-8")
        options = f"-h 127.0.0.1 -p {self.database_port} -k ''"
        self._postgres("pg_ctl", "-D", cluster, "-l", cluster / "log", "-o", options, "start")
        self._running.callback(self._postgres, "pg_ctl", "-D", cluster, "stop")
        self._sql("DROP DATABASE IF EXISTS festival")
        if not self._sql("SELECT 1 FROM pg_database WHERE datname = 'migrated'"):
            self._sql("CREATE DATABASE festival")
            self._run(self.python, "-m", "pretix", "migrate")
            self._sql("ALTER DATABASE festival RENAME TO migrated")
        self._sql("CREATE DATABASE festival TEMPLATE migrated")

    def _wait_until_ready(self):
        for _ in range(120):
            with contextlib.suppress(OSError):
                return self._call("events/")
            time.sleep(0.5)
        raise RuntimeError(f"pretix did not start: see {self.folder / 'pretix.log'}")


def main():
    people = made_up_people(20_000)
    codes = iter(person.code for person in people)
    with Pretix(Path(tempfile.gettempdir()) / "stagedoor-peer", people) as peer, ThreadPoolExecutor(8) as gates:

        def rush(count):
            return list(gates.map(peer.scan, [next(codes) for _ in range(count)]))

        rush(24)
        alone = [timed(peer.scan, next(codes)) * 1000 for _ in range(100)]
        print(
            f"scan, 1 client: p50 {statistics.median(alone):.0f} ms, p95 {statistics.quantiles(alone, n=20)[-1]:.0f} ms"
        )
        print(f"scan, 8 clients: {200 / timed(rush, 200):.1f} a second")
        searches = [timed(peer.search, person.name.split()[1]) * 1000 for person in people[:30]]
        print(f"search: p50 {statistics.median(searches):.0f} ms")
        print(f"500 badges: {peer.badge_seconds(500):.1f} s")
        print(f"offline download: {timed(peer.download_for_offline):.0f} s")
        print(f"import of 1,000: {peer.import_seconds(made_up_people(1000, seed=2)):.0f} s")


if __name__ == "__main__":
    main()
