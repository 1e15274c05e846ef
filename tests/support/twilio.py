"""A stand-in for Twilio's Messages resource on loopback, written from its documentation. It never reaches a phone."""

import base64
import json
import re
import secrets
import threading
from contextlib import contextmanager, suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl

from twilio.request_validator import RequestValidator

SID, TOKEN, TEMPLATE = "AC" + "1" * 32, "the-auth-token", "HX" + "2" * 32
HANGS, HANGS_UP = "hangs", "hangs up"


class Twilio(ThreadingHTTPServer):
    """`faults` are used up one for each request: a status and Twilio's code, `HANGS` or `HANGS_UP`."""

    def __init__(self):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.requests, self.messages, self.faults, self.ended = [], [], [], threading.Event()
        options = f"from=+4740000000&whatsapp_from=+4740000001&whatsapp_template={TEMPLATE}"
        self.url = f"http://{SID}:{TOKEN}@127.0.0.1:{self.server_port}?{options}"

    @contextmanager
    def open(self):
        threading.Thread(target=self.serve_forever, args=(0.01,), daemon=True).start()
        try:
            yield self
        finally:
            self.ended.set()
            self.shutdown()
            self.server_close()

    def report(self, client, message, status, token=TOKEN, **more):
        """Posts a status callback, signed by Twilio's own SDK."""
        form = {"MessageSid": message["sid"], "MessageStatus": status, "AccountSid": SID, "To": message["To"], **more}
        signature = RequestValidator(token).compute_signature(message["StatusCallback"], form)
        return client.post(message["StatusCallback"], data=form, headers={"X-Twilio-Signature": signature}).status_code


def _refusal_of(form):
    variables = json.loads(form.get("ContentVariables", "{}")).values()
    is_whatsapp = form.get("To", "").startswith("whatsapp:")
    broken = {
        21211: not re.fullmatch(r"(whatsapp:)?\+[1-9]\d{6,14}", form.get("To", "")),
        21603: not (form.get("From") or form.get("MessagingServiceSid")),
        21910: is_whatsapp != form.get("From", "").startswith("whatsapp:"),
        21602: not (form.get("Body") or form.get("ContentSid")),
        21617: len(form.get("Body", "").encode("utf-16-le")) > 3200,
        63016: is_whatsapp and form.get("ContentSid") != TEMPLATE,
        21656: any(not value or re.search(r"[\n\t]| {5}", value) for value in variables),
    }
    return next(((400, code) for code, applies in broken.items() if applies), None)


class _Handler(BaseHTTPRequestHandler):
    def do_POST(self):
        twilio, form = self.server, dict(parse_qsl(self.rfile.read(int(self.headers["Content-Length"])).decode()))
        twilio.requests.append(form)
        fault = _refusal_of(form)
        with suppress(IndexError):
            fault = fault or twilio.faults.pop(0)
        if self.path != f"/2010-04-01/Accounts/{SID}/Messages.json":
            fault = 404, 20404
        elif self.headers["Authorization"] != "Basic " + base64.b64encode(f"{SID}:{TOKEN}".encode()).decode():
            fault = 401, 20003
        if isinstance(fault, tuple):
            self._answer(fault[0], {"code": fault[1], "message": "Refused", "status": fault[0]})
            return
        twilio.messages.append(message := form | {"sid": f"SM{secrets.token_hex(16)}"})
        if fault == HANGS:
            twilio.ended.wait(30)
        elif fault is None:
            self._answer(201, {"account_sid": SID, "body": form.get("Body"), "sid": message["sid"], "status": "queued"})

    def _answer(self, status, body):
        content = json.dumps(body).encode()
        self.send_response(status)
        self.send_header("Content-Type", "application/json")
        self.send_header("Content-Length", str(len(content)))
        self.end_headers()
        self.wfile.write(content)

    def log_message(self, *arguments):
        pass
