"""A real receiver on loopback, and a way to send what is due without a worker."""

import json
import threading
import time
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from typing import NamedTuple

from standardwebhooks import Webhook

from portal.webhooks.sender import Sender


class Received(NamedTuple):
    path: str
    headers: dict
    body: bytes
    at: float

    @property
    def id(self):
        return self.headers["webhook-id"]

    @property
    def json(self):
        return json.loads(self.body)

    def verify(self, secret):
        return Webhook(secret).verify(self.body, self.headers)


class Receiver:
    """`answer` takes what was received. It returns a status, or status, headers and body, or raw chunks to send."""

    def __init__(self, answer=lambda received: 204, tls=None):
        self.answer, self.received, self.accepted, self.connections = answer, [], [], 0
        self._server = ThreadingHTTPServer(("127.0.0.1", 0), _Handler)
        self._server.receiver, self._server.handle_error = self, lambda *_: None
        if tls:
            self._server.socket = tls.wrap_socket(self._server.socket, server_side=True)
        self.port = self._server.server_port
        self.url = f"{'https' if tls else 'http'}://127.0.0.1:{self.port}/hook"

    def __enter__(self):
        threading.Thread(target=self._server.serve_forever, args=(0.01,), daemon=True).start()
        return self

    def __exit__(self, *_):
        self._server.shutdown()
        self._server.server_close()

    def types(self):
        return [each.json["type"] for each in self.accepted]

    def data(self, event):
        return [each.json["data"] for each in self.accepted if each.json["type"] == event]


class _Handler(BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"

    def setup(self):
        super().setup()
        self.server.receiver.connections += 1

    def do_POST(self):
        receiver, headers = self.server.receiver, {name.lower(): value for name, value in self.headers.items()}
        received = Received(self.path, headers, self.rfile.read(int(headers["content-length"])), time.monotonic())
        receiver.received.append(received)
        answer = receiver.answer(received)
        if not isinstance(answer, int | tuple):
            self.close_connection = True
            for chunk in answer:
                self.wfile.write(chunk)
            return
        status, sent, body = answer if isinstance(answer, tuple) else (answer, {}, b"")
        if status < 300:
            receiver.accepted.append(received)
        self.send_response(status)
        for name, value in (sent | {"Content-Length": len(body)}).items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *_):
        pass


def send_due(fest, hook):
    with fest.app.app_context():
        Sender(hook["id"]).run()


def cause_every_event(fest):
    """Returns the codes that were in use."""
    band, lunch, radio = fest.group("The Tides", "performance"), fest.item("Lunch"), fest.item("Radio", "returnable")
    ada = fest.person("Ada Quill", email="ada@example.org")
    fest.rule(lunch)
    lent = fest.give(ada, radio)
    catering, store = fest.dispenser(lunch), fest.dispenser(radio, name="Store")
    fest.scan(catering, ada)
    fest.scan(catering, ada)
    fest.scan(store, ada, action="dispense")
    fest.scan(store, ada, action="return")
    fest.delete(f"entitlements/{lent['id']}")
    allocation = fest.post("allocations", group_id=band["id"], entitlement_item_id=lunch["id"], quantity=2)
    fest.post(f"allocations/{allocation['id']}/distribute", participant_id=ada["id"])
    band_code = fest.post("credentials", participant_id=ada["id"], identifier="WRISTBAND-00123")
    fest.patch(f"credentials/{band_code['id']}", status="suspended", status_reason="Lent to a friend")
    fest.delete(f"participants/{ada['id']}")
    return [ada["code"], band_code["identifier"]]
