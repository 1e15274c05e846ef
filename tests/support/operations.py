"""An application with settings of its own, and a reader for its metrics."""

from contextlib import contextmanager

import httpx
from prometheus_client.parser import text_string_to_metric_families

from portal.app import edge
from portal.core import logs
from portal.operations.monitoring import counters

METRICS_TOKEN = "only-the-operator-knows"


@contextmanager
def reconfigured(app, **changes):
    """The same application behind another edge, as making a second one takes a second."""
    extensions, wsgi_app = dict(app.extensions), app.wsgi_app
    settings = app.extensions["settings"] = extensions["settings"].model_copy(update=changes)
    del app.wsgi_app
    logs.configure(settings, [])
    counters.init_app(app, settings)
    edge.init_app(app, settings)
    try:
        yield httpx.Client(transport=httpx.WSGITransport(app, remote_addr="10.0.0.1"), base_url="http://localhost")
    finally:
        app.extensions.update(extensions)
        app.wsgi_app = wsgi_app
        logs.configure(extensions["settings"], [])


def scrape(client):
    """By name and the labels' values, in the order of the labels' names."""
    response = client.get("/metrics", headers={"Authorization": f"Bearer {METRICS_TOKEN}"})
    assert response.status_code == 200
    return {
        (each.name.removeprefix("stagedoor_"), *(value for _, value in sorted(each.labels.items()))): each.value
        for family in text_string_to_metric_families(response.text)
        for each in family.samples
    }
