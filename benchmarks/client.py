"""A lean HTTP client. Like the one that drives pretix, it opens a connection for each request."""

import json
import time
import urllib.request
import uuid
from typing import Any
from urllib.parse import urlencode

_LONGEST_JOB_SECONDS = 3600


class Client:
    def __init__(self, url: str, token: str) -> None:
        self.url, self.token, self.prefix = url, token, "/api/v1"
        self._opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))

    def send(self, method: str, path: str, body: bytes | None = None, headers: dict[str, str] | None = None) -> bytes:
        url = (
            path if path.startswith("http") else self.url + (path if path.startswith("/") else f"{self.prefix}/{path}")
        )
        sent = {"Authorization": f"Bearer {self.token}", "Content-Type": "application/json"} | (headers or {})
        with self._opener.open(urllib.request.Request(url, body, sent, method=method), timeout=600) as reply:
            return reply.read()

    def get(self, path: str, **query: Any) -> Any:
        return json.loads(self.send("GET", f"{path}?{urlencode(query)}"))

    def post(self, path: str, **body: Any) -> Any:
        return json.loads(self.send("POST", path, json.dumps(body).encode()))

    def patch(self, path: str, **body: Any) -> Any:
        return json.loads(self.send("PATCH", path, json.dumps(body).encode()))

    def upload(self, path: str, text: str, **fields: str) -> Any:
        edge = uuid.uuid4().hex
        parts = {f'name="{name}"': value for name, value in fields.items()} | {'name="file"; filename="list.csv"': text}
        body = "".join(
            f"--{edge}\r\nContent-Disposition: form-data; {name}\r\n\r\n{value}\r\n" for name, value in parts.items()
        )
        body += f"--{edge}--\r\n"
        return json.loads(
            self.send("POST", path, body.encode(), {"Content-Type": f"multipart/form-data; boundary={edge}"})
        )

    def is_running(self, answer: dict[str, Any]) -> bool:
        return self.get(f"/api/v1/jobs/{answer['job_id']}")["status"] in ("queued", "running")

    def finish(self, answer: dict[str, Any]) -> Any:
        """The result of the answer's job, if it has one."""
        if not answer["job_id"]:
            return None
        start = time.monotonic()
        while self.is_running(answer) and (waited := time.monotonic() - start) < _LONGEST_JOB_SECONDS:
            time.sleep(min(0.01 + waited / 100, 0.5))  # Asking takes time from the job, so a long one is asked less.
        job = self.get(f"/api/v1/jobs/{answer['job_id']}")
        assert job["status"] == "done", job
        return job["result"]
