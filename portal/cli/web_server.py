"""Granian, as `serve` runs it."""

import http.client
import os
import socket
import ssl
import time
from contextlib import closing
from functools import partial

import click

_THREADS = 4


def run(factory: str, address: str, port: int, workers: int, more_flags: list[str]) -> None:
    from granian.cli import cli as granian

    flags = [
        *("--interface", "wsgi", "--factory", factory),
        *("--host", address, "--port", str(port)),
        *("--workers", str(workers), "--blocking-threads", str(_THREADS)),
        *("--respawn-failed-workers", "--workers-kill-timeout", "3", "--no-ws", "--log-level", "error"),
    ]
    granian.main(flags + more_flags)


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
