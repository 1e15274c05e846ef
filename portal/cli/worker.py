"""`stagedoor worker` and `worker.py`: background jobs without the web server."""

from collections.abc import Collection
from functools import cache

import click
from flask import Flask

from portal.app.factory import create_joined_app
from portal.cli.supervisor import companion
from portal.core.outbox.models import Lane
from portal.jobs.worker import work

_ORDER = (Lane.URGENT, Lane.SHORT, Lane.MAIL, Lane.LONG)
# So a worker for short jobs and one for long jobs cover every lane between them.
_COMES_WITH = {Lane.SHORT: Lane.MAIL, Lane.LONG: Lane.URGENT}


@click.command()
@click.option(
    "--lane",
    "lanes",
    type=click.Choice([lane.value for lane in Lane if lane in _ORDER]),
    multiple=True,
    help="All, unless given. Short includes mail, and long includes urgent.",
)
def worker(lanes: tuple[str, ...]) -> None:
    """Run background jobs. `serve` starts these by itself."""
    run([Lane(lane) for lane in lanes or Lane])


def run(asked: Collection[Lane] = tuple(Lane)) -> None:
    """Works on these lanes. Beside long jobs, urgent ones get a second process, and should that die, go first here."""
    wanted = {*asked, *(_COMES_WITH.get(lane) for lane in asked)}
    app, lanes = _app(), [lane for lane in _ORDER if lane in wanted]
    if Lane.LONG in lanes:
        with companion("urgent worker", _work_on_urgent_jobs):
            work(app, lanes)
    else:
        work(app, lanes)


@cache
def _app() -> Flask:
    return create_joined_app()


def _work_on_urgent_jobs() -> None:
    work(_app(), [Lane.URGENT])
