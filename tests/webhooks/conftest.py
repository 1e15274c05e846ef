import pytest

from tests.support.webhooks import Receiver


@pytest.fixture
def receiver():
    with Receiver() as running:
        yield running


@pytest.fixture
def allow_private(app, monkeypatch):
    """On at first. Call it to change that."""

    def allow(allowed):
        monkeypatch.setattr(app.extensions["settings"], "webhook_allow_private", allowed)

    allow(True)
    return allow


@pytest.fixture
def hook(fest, receiver, allow_private):
    created = fest.post("webhooks", url=receiver.url)
    yield created
    fest.client.delete(f"{fest.prefix}/webhooks/{created['id']}")
