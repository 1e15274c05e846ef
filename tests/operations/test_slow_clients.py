"""Clients that stall, break off or only idle, against a real server."""

import asyncio
import io
import re
import socket
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from fnmatch import fnmatchcase
from urllib.parse import urlencode

import httpx
import pytest
from werkzeug.test import EnvironBuilder, run_wsgi_app

from portal.app import front, thread_pools
from portal.app.front import Front
from portal.cli import web_server
from portal.core.http.body_limits import DEFAULT_BYTES
from tests.support.cast import PASSWORD

pytestmark = pytest.mark.sqlite_only

FORM = "application/x-www-form-urlencoded"


def connect(server):
    return socket.create_connection(("127.0.0.1", server.port), timeout=60)


def head(path, **headers):
    lines = [f"POST {path} HTTP/1.1", "Host: 127.0.0.1", *(f"{k.replace('_', '-')}: {v}" for k, v in headers.items())]
    return "\r\n".join([*lines, "", ""]).encode()


def test_scans_go_on_beside_stalled_uploads_and_idle_connections(server, live):
    zone = live.zone()
    live.rule(live.pass_for(zone))
    gate, ada = live.gate(zone), live.person()
    headers = {"Authorization": live.client.headers["Authorization"], "Content_Type": "application/json"}
    stalled = head(f"{live.prefix}/checkpoints/{gate['id']}/scan", Content_Length=100, **headers) + b'{"identif'
    with ExitStack() as stack:
        for number in range(min(3100, web_server.allow_connections())):
            connection = stack.enter_context(connect(server))
            if number < 100:
                connection.sendall(stalled)
        with server.client() as fresh:
            fresh.timeout = front.SILENCE_SECONDS - 5  # So it is not the deadline that makes room.
            assert fresh.get("/healthz").status_code == 200
            scan = {"headers": live.client.headers, "json": {"identifier": ada["code"]}}
            assert fresh.post(f"{live.prefix}/checkpoints/{gate['id']}/scan", **scan).json()["result"] == "granted"
        assert live.get("exports/scans.csv").text.count("Ada Quill") == 1


@pytest.mark.parametrize("chunked", [False, True])
@pytest.mark.parametrize("is_whole", [False, True])
def test_form_is_saved_only_if_it_arrives_whole(server, live, chunked, is_whole):
    with server.client() as browser, connect(server) as connection:
        token = re.search(r'name="csrf_token" value="([^"]+)"', browser.get("/login").text)[1]
        browser.post("/login", data={"csrf_token": token, "email": live.owner.email, "password": PASSWORD})
        token = re.search(r'name="csrf_token" value="([^"]+)"', browser.get(f"{live.pages}/people/new").text)[1]
        body = urlencode({"csrf_token": token, "name": "Ada", "email": "someone@example.org"}).encode()
        sent, cookie = body if is_whole else body[:-2], "; ".join(map("=".join, browser.cookies.items()))
        framing = {"Transfer_Encoding": "chunked"} if chunked else {"Content_Length": len(body)}
        if chunked:
            sent = b"%x\r\n%s\r\n%s" % (len(sent), sent, b"0\r\n\r\n" * is_whole)
        connection.sendall(head(f"{live.pages}/people/new", Cookie=cookie, Content_Type=FORM, **framing) + sent)
        if not is_whole:
            connection.shutdown(socket.SHUT_WR)
        assert connection.recv(12) in ([b"HTTP/1.1 302"] if is_whole else [b"HTTP/1.1 400", b""])
    assert [each["email"] for each in live.all("participants")] == ["someone@example.org"] * is_whole


def through_wsgi(app, fest, path, sent, **environ):
    """As a server that takes the end of the connection for the end of the body."""
    headers = {"Authorization": fest.client.headers["Authorization"]}
    built = EnvironBuilder(f"{fest.prefix}/{path}", method="POST", headers=headers).get_environ()
    built |= {"wsgi.input": io.BytesIO(sent), "wsgi.input_terminated": True, "CONTENT_TYPE": "application/json"}
    return int(run_wsgi_app(app, built | environ, buffered=True)[1][:3])


def test_under_any_wsgi_server_a_body_that_breaks_off_is_refused_even_if_nothing_reads_it(app, fest):
    ada = fest.person()
    assert through_wsgi(app, fest, "zones", b'{"name": "A"}', CONTENT_LENGTH="14") == 400
    assert through_wsgi(app, fest, f"participants/{ada['id']}/pass-link/rotate", b"{", CONTENT_LENGTH="2") == 400
    assert through_wsgi(app, fest, "zones", b'{"name": "B"}', HTTP_TRANSFER_ENCODING="chunked") == 201
    assert [zone["name"] for zone in fest.all("zones")] == ["B"]


def test_chunked_form_is_refused_under_a_server_that_hides_its_breaking_off(app, fest):
    chunked = {"HTTP_TRANSFER_ENCODING": "chunked", "CONTENT_TYPE": FORM, "SERVER_SOFTWARE": "Granian"}
    assert through_wsgi(app, fest, "imports", b"a=b", **chunked) == 411


def in_front_of(app, talk):
    async def run():
        async with httpx.AsyncClient(transport=httpx.ASGITransport(Front(app)), base_url="http://localhost") as client:
            return await talk(client)

    with ThreadPoolExecutor(1) as apart:  # Playwright may have an event loop running on this thread.
        return apart.submit(asyncio.run, run()).result()


def test_body_that_misses_its_deadline_is_refused(app, owner, monkeypatch):
    monkeypatch.setattr(front, "SILENCE_SECONDS", 0.05)

    async def stalling():
        yield b'{"name": '
        await asyncio.Event().wait()

    async def dripping():
        while True:
            yield b" "
            await asyncio.sleep(0.01)

    async def talk(client):
        return [await client.post("/api/v1/festivals", content=body()) for body in (stalling, dripping)]

    assert [(each.status_code, each.json()["code"]) for each in in_front_of(app, talk)] == [
        (408, "request_timeout")
    ] * 2


def test_body_without_a_length_is_cut_off_at_the_limit(app):
    async def endless():
        while True:
            yield bytes(DEFAULT_BYTES // 4)

    assert in_front_of(app, lambda client: client.post("/api/v1/festivals", content=endless())).status_code == 413


def test_download_that_nobody_reads_is_given_up_and_closed(app, monkeypatch):
    monkeypatch.setattr(front, "SILENCE_SECONDS", 0.05)
    monkeypatch.setattr(front, "SLOWEST_BYTES_A_SECOND", 10**12)
    steps = []

    def pieces():
        try:
            while True:
                steps.append("made")
                yield bytes(2**18)
        finally:
            steps.append("closed")

    async def stalled(message):
        if message["type"] == "http.response.body":
            await asyncio.Event().wait()

    monkeypatch.setitem(app.view_functions, "health.healthz", lambda: app.response_class(pieces()))
    scope = {"type": "http", "method": "GET", "path": "/healthz", "raw_path": b"/healthz", "query_string": b""}
    scope |= {"server": ("localhost", 80), "client": ("127.0.0.1", 1), "scheme": "http", "http_version": "1.1"}
    with ThreadPoolExecutor(1) as apart:
        apart.submit(asyncio.run, Front(app)(scope | {"headers": []}, None, stalled)).result()
    assert steps == ["made", "closed"]


def test_scan_has_a_thread_while_sign_ins_pictures_and_pages_take_all_of_theirs(app, fest, site, monkeypatch):
    gate, ada, let_go = fest.gate(site), fest.person(), threading.Event()
    for endpoint in ("accounts.login", "api_photos.set_photo", "festivals.home"):
        monkeypatch.setitem(app.view_functions, endpoint, lambda **_: str(let_go.wait()))
    monkeypatch.setitem(app.config, "WTF_CSRF_ENABLED", False)
    busy = [("POST", "/login"), ("POST", f"{fest.prefix}/participants/{ada['id']}/photo"), ("GET", "/")] * 16

    async def talk(client):
        others = [asyncio.create_task(client.request(*each)) for each in busy]
        await asyncio.sleep(0.01)
        try:
            scan = {
                "headers": {"Authorization": fest.client.headers["Authorization"]},
                "json": {"identifier": ada["code"]},
            }
            answer = await asyncio.wait_for(client.post(f"{fest.prefix}/checkpoints/{gate['id']}/scan", **scan), 60)
            return answer.json()["result"], sum(each.done() for each in others)
        finally:
            let_go.set()
            await asyncio.gather(*others)

    assert in_front_of(app, talk) == ("granted", 0)


def test_every_route_that_a_pool_names_exists(app):
    routes = {f"{method} {rule.endpoint}" for rule in app.url_map.iter_rules() for method in rule.methods}
    patterns = [pattern for kind in thread_pools.KINDS for pattern in kind.routes]
    assert [pattern for pattern in patterns if not any(fnmatchcase(route, pattern) for route in routes)] == []


def test_pool_is_stuck_only_while_none_of_its_threads_gets_on():
    async def states():
        pool, let_go = thread_pools.Pool(thread_pools.Kind("test", 2, stuck_after_seconds=-1)), threading.Event()
        waiting, seen = [], []
        for _ in range(2):
            waiting.append(pool.run(let_go.wait))
            seen.append(pool.is_stuck)
        let_go.set()
        await asyncio.gather(*waiting)
        return [*seen, pool.is_stuck]

    with ThreadPoolExecutor(1) as apart:
        assert apart.submit(asyncio.run, states()).result() == [False, True, False]
