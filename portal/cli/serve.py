"""`stagedoor serve`: the web server, the workers and Redis, together."""

import os
import socket
from contextlib import ExitStack
from functools import cache, partial

import click
from flask import Flask

from portal.accounts import users
from portal.app import create_app, trust_page
from portal.app.front import Front
from portal.cli import lan, web_server
from portal.cli.context import migrated_app
from portal.cli.embedded_redis import embedded_redis
from portal.cli.supervisor import Supervisor, run_apart
from portal.core import threads
from portal.core.http.urls import url_at
from portal.core.outbox.models import Lane
from portal.core.settings import Settings
from portal.demo import account
from portal.demo.festival import ensure_demo
from portal.jobs.worker import work
from portal.operations.backups.automatic import keep_backing_up

_ANY_ADDRESS = {"0.0.0.0": "127.0.0.1", "::": "::1"}


@click.command()
@click.option("--host", help="127.0.0.1, or with --lan every address.")
@click.option("--port", type=click.IntRange(1, 65535), default=8000, show_default=True)
@click.option("--workers", type=click.IntRange(1), default=min(os.cpu_count() or 1, 4), help="Web server processes.")
@click.option("--demo", is_flag=True, help="Add a made-up festival, and print a sign-in.")
@click.option("--lan", "on_lan", is_flag=True, help="Serve HTTPS to phones on the local network, with no internet.")
def serve(host: str | None, port: int, workers: int, demo: bool, on_lan: bool) -> None:
    """Migrate, then run the web server, the workers and, unless one is configured, Redis."""
    host = host or ("0.0.0.0" if on_lan else "127.0.0.1")
    settings, address, local = Settings(), web_server.free_address(host, port), _ANY_ADDRESS.get(host, host)
    site = lan.prepare(settings, None if host in _ANY_ADDRESS else address, port) if on_lan else None
    url = site.url if site else settings.base_url or f"http://{f'[{local}]' if ':' in local else local}:{port}"
    if site or host not in _ANY_ADDRESS:  # Otherwise links follow the address that each visitor used.
        os.environ["STAGEDOOR_BASE_URL"] = url
    os.environ["STAGEDOOR_OWN_URL"] = f"http://{socket.gethostname()}:{port}"  # For links made outside a request.
    app = shared_app()
    greeting = run_apart(partial(_prepare, url, demo))
    with ExitStack() as stack:
        supervisor = stack.enter_context(Supervisor())
        if not settings.redis_url:
            stack.enter_context(embedded_redis(settings, supervisor))
        tls = site.flags if site else []
        supervisor.start("web server", partial(web_server.run, f"{__name__}:front", address, port, workers, tls))
        if site:
            greeting += f"\n{site.directions()}"
            where = web_server.free_address(host, site.trust_port), site.trust_port
            supervisor.start("trust page", partial(web_server.run, f"{__name__}:trust_front", *where, 1, []))
        for lanes in ([Lane.URGENT], [Lane.SHORT, Lane.MAIL], [Lane.LONG]):
            supervisor.start(f"{lanes[0]} worker", partial(_work, lanes))
        own = _ANY_ADDRESS.get(address, address)
        checks = [
            (port, "/healthz", site.trusting() if site else None),
            *([(site.trust_port, "/", None)] if site else []),
        ]
        if supervisor.wait_until(lambda: all(web_server.answers(own, *check) for check in checks)):
            click.echo(f"\nStagedoor is running at {url}\n{greeting}\nPress Ctrl-C to stop.")
            keep_backing_up(app)
            supervisor.keep_running()


@cache
def shared_app() -> Flask:
    """Builds the application once.

    Children that are forks find it built. It has no connection yet, as none may cross a fork.
    """
    return create_app()


def front() -> Front:
    threads.take_short_turns()
    return Front(shared_app())


def trust_front() -> Front:
    return Front(trust_page.create_app())


def _work(lanes: list[Lane]) -> None:
    work(shared_app(), lanes)


def _prepare(url: str, demo: bool) -> str:
    """Migrates, and returns the greeting."""
    with migrated_app(shared_app()):
        if demo:
            ensure_demo(account.host_organisation_id())
            return account.how_to_sign_in()
        if token := users.setup_token():
            link = url_at(url, "accounts.setup", token=token)
            return f"Create the first account with this one-time link:\n\n    {link}\n"
    return ""
