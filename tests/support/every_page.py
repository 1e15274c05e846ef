"""Opens every page of a festival that has one of everything, as its owner, who also holds all its links."""

from contextlib import contextmanager

from tests.support.everything import Everything
from tests.support.webhooks import Receiver


@contextmanager
def everything_in(app, fest, monkeypatch):
    monkeypatch.setattr(app.extensions["settings"], "webhook_allow_private", True)
    with Receiver() as receiver:
        world = Everything(app, fest, receiver.url)
        yield world
    fest.client.delete(f"{fest.prefix}/webhooks/{world.hook['id']}")


def addresses_in(app, world):
    """Pairs of endpoint and address."""
    world.keep(world.fest.owner.all("tokens")[0], "tokens")
    return [
        (rule.endpoint, world.address(rule, has_the_link=True))
        for rule in app.url_map.iter_rules()
        if "GET" in rule.methods and not rule.rule.startswith(("/api/", "/static/")) and "." not in rule.rule
    ]


def page_at(visitor, url):
    """The page, or None for what is no page."""
    answer = visitor.client.get(url, follow_redirects=False)
    assert answer.status_code < 500, url
    return answer if answer.status_code == 200 and "text/html" in answer.headers["Content-Type"] else None
