"""A network that can fail, between a browser and the application."""

import threading

import pytest
from werkzeug.serving import make_server


class Network:
    """The application on a port of its own, with a hook for what happens to each request on its way."""

    def __init__(self, app):
        self.app, self.trouble, self.mended, self.port = app, None, threading.Event(), 0
        self.plug_in()
        self.url = f"http://127.0.0.1:{self.port}"

    def __call__(self, environ, start_response):
        if self.trouble == "captive portal":
            start_response("200 OK", [("Content-Type", "text/html")])
            return [b"<h1>Accept the terms</h1><p class=verdict>"]
        if self.trouble == "down":
            start_response("502 Bad Gateway", [("Content-Type", "text/plain")])
            return [b"No upstream"]
        trouble, answer = self.trouble, self.app(environ, start_response)
        if trouble == "slow":  # The request arrives, and its answer does not.
            self.mended.wait(60)
        return answer

    def mend(self):
        self.trouble = None
        self.mended.set()

    def plug_in(self):
        self.server = make_server("127.0.0.1", self.port, self, threaded=True)
        self.port = self.server.port
        self._serving = threading.Thread(target=self.server.serve_forever, kwargs={"poll_interval": 0.01}, daemon=True)
        self._serving.start()

    def unplug(self):
        """Connections are then refused."""
        self.server.shutdown()
        self._serving.join()


@pytest.fixture
def network(app, monkeypatch):
    network = Network(app)
    monkeypatch.setattr(app.extensions["settings"], "base_url", network.url)
    yield network
    network.mend()
    network.unplug()
