"""Granian, as `serve` runs it."""

import http.client
import os
import resource
import socket
import ssl
import time
from contextlib import closing, suppress
from functools import partial

import click

from portal.app.front import SILENCE_SECONDS

CONNECTIONS = 10_000  # For each process. An idle one costs a file descriptor and some memory.
_OWN_FILES = 200


def run(factory: str, address: str, port: int, workers: int, more_flags: list[str]) -> None:
    """Serves the ASGI application that the factory makes."""
    from granian.cli import cli as granian

    connections = allow_connections()
    flags = [
        *("--interface", "asgi", "--factory", factory, "--loop", "uvloop"),
        *("--host", address, "--port", str(port), "--workers", str(workers)),
        # While it waits to learn a connection's version of HTTP, Granian has no deadline.
        *("--http", "1", "--http1-header-read-timeout", str(SILENCE_SECONDS * 1000)),
        *("--backpressure", str(connections), "--backlog", "4096"),
        *("--respawn-failed-workers", "--workers-kill-timeout", "3", "--no-ws", "--log-level", "error"),
    ]
    granian.main(flags + more_flags)


def allow_connections() -> int:
    """Raises this process's limit on open files, often 1,024, and returns how many connections that allows."""
    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    # An upload has a temporary file as well. The second is the most that some versions of macOS allow.
    for wanted in (2 * CONNECTIONS + _OWN_FILES, 10_240):
        with suppress(ValueError, OSError):
            if soft != resource.RLIM_INFINITY and soft < wanted:
                soft_now = wanted if hard == resource.RLIM_INFINITY else min(wanted, hard)
                resource.setrlimit(resource.RLIMIT_NOFILE, (soft_now, hard))
                soft = soft_now
            break
    return CONNECTIONS if soft == resource.RLIM_INFINITY else max(16, min(CONNECTIONS, soft - _OWN_FILES))


def free_address(host: str, port: int) -> str:
    """Returns the address to listen on, once its port is free.

    Two Granians would share a port rather than fail, so look first. One that is stopping gets a moment.
    """
    failure = None
    for _ in range(20):
        try:
            family, *_, address = min(socket.getaddrinfo(host, port, type=socket.SOCK_STREAM))
            socket.create_server(address, family=family).close()
            return str(address[0])
        except OSError as error:
            failure = os.strerror(error.errno) if error.errno and error.errno > 0 else error.strerror
            time.sleep(0.2)
    raise click.ClickException(f"Cannot listen on {host}:{port}: {failure}. Choose another --port or --host.")


def answers(address: str, port: int, path: str, tls: ssl.SSLContext | None) -> bool:
    connect = partial(http.client.HTTPSConnection, context=tls) if tls else http.client.HTTPConnection
    try:
        with closing(connect(address, port, timeout=2)) as connection:
            connection.request("GET", path)
            return connection.getresponse().status == 200
    except (OSError, http.client.HTTPException):
        return False
