"""Visits pages without a browser."""

import html
import re

import httpx

from tests.support.cast import PASSWORD


class Visitor:
    def __init__(self, app):
        self.client = httpx.Client(
            transport=httpx.WSGITransport(app), base_url="http://localhost", follow_redirects=True
        )

    def sign_in(self, owner):
        self.post("/login", email=owner.email, password=PASSWORD)
        return self

    def get(self, path, expect=200, **params):
        return checked(self.client.get(path, params=params or None), expect)

    def post(self, path, form=None, expect=200, files=None, headers=None, **fields):
        data = {"csrf_token": self.csrf_token(), **(form or {}), **fields}
        return checked(self.client.post(path, data=data, files=files, headers=headers), expect)

    def csrf_token(self):
        return re.search(r'name="csrf_token" value="([^"]+)"', self.client.get("/login").text)[1]


def checked(response, expect):
    """Adds `words`: the page as a reader sees it."""
    response.words = " ".join(html.unescape(re.sub(r"<[^>]*>", " ", response.text)).split())
    assert response.status_code == expect, (response.status_code, response.words[:2000])
    return response
