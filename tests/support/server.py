"""Runs the real `stagedoor` command on a data folder."""

import os
import socket
import subprocess
import sys
from functools import cached_property
from pathlib import Path

import httpx
import psutil

from portal.app import create_app
from portal.cli.supervisor import end_with_parent
from portal.core.settings import Settings
from tests.support.cast import new_owner
from tests.support.waiting import wait_until


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


class Server:
    def __init__(self, folder, command=None, **settings):
        """Keyword arguments are settings, like `database_url`."""
        self.folder, self.port, self.process = Path(folder), free_port(), None
        self.command = command or Path(sys.executable).with_name("stagedoor")
        self.url = f"http://127.0.0.1:{self.port}"
        self.settings = {"data_dir": str(self.folder / "data")} | {
            name: value for name, value in settings.items() if value
        }
        self.environment = {name: value for name, value in os.environ.items() if not name.startswith("STAGEDOOR_")}
        self.environment |= {f"STAGEDOOR_{name.upper()}": value for name, value in self.settings.items()}

    def run(self, *arguments, stdin=""):
        command = [self.command, *map(str, arguments)]
        return subprocess.run(
            command, input=stdin, env=self.environment, cwd=self.folder, capture_output=True, text=True
        )

    def start(self, *flags):
        with (self.folder / "output").open("w") as output:
            command = [self.command, "serve", "--port", str(self.port), "--workers", "1", *flags]
            self.process = subprocess.Popen(
                command, env=self.environment, cwd=self.folder, stdout=output, stderr=output, preexec_fn=end_with_parent
            )
        wait_until(lambda: "Ctrl-C" in self.output or self.process.poll() is not None)
        assert self.process.poll() is None, self.output
        return self

    def stop(self):
        if self.process:
            self.process.terminate()
            self.process.wait(30)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.stop()

    @property
    def output(self):
        return (self.folder / "output").read_text()

    def children(self, named=""):
        """By a part of the name: "web server", "long worker", "short worker", "urgent worker" or "valkey"."""
        everything = psutil.Process(self.process.pid).children(recursive=True)
        living = (child for child in everything if child.status() != "zombie")
        return [child for child in living if named in child.name().replace("redis", "valkey")]

    @cached_property
    def app(self):
        """The same data, from this process."""
        return create_app(Settings(**self.settings))

    def client(self):
        return httpx.Client(base_url=self.url, trust_env=False, verify=False, timeout=60)  # Plain HTTP: load no CAs.

    def new_owner(self):
        return new_owner(self.app, self.client())
