"""A form that is sent twice acts once, and the second answer is the first's.

The macro `csrf` gives each form a random key. The same key with the same content is a repeat: a double tap, a reload
or a retry. Only a request that changed something is remembered, so a refused form and a preview can be sent again.
A repeat is answered before the guard, as the first may have ended the sign-in or used up the link that it came with.
"""

import hashlib
import hmac
import json
import secrets
import time
from collections.abc import Iterator
from contextlib import contextmanager
from copy import deepcopy
from datetime import timedelta
from functools import wraps
from typing import Any, NamedTuple

from flask import Flask, Response, current_app, flash, g, request, session
from flask.sessions import session_json_serializer

from portal.accounts.guard import View
from portal.accounts.security import sign_ins
from portal.core import clock
from portal.core.db import work
from portal.core.http.failures import is_outage
from portal.core.http.sent_forms import First, Sending, is_writing
from portal.core.i18n.translation import _
from portal.core.problems import Problem, conflict
from portal.core.redis import current_redis
from portal.core.security.keys import current_keys

FIELD = "form_key"
_FLASHES = "_flashes"
_TURN_SECONDS = 20
_DOUBLE_TAP = timedelta(seconds=10)  # Someone who repeats a form later than this may mean it, and is told.


class Answer(NamedTuple):
    """What a form was answered, and what that did to the browser's session."""

    status: int
    headers: list[tuple[str, str]]
    body: bytes | None  # None for a file, which is made again.
    set_in_session: dict[str, Any]
    removed_from_session: list[str]
    flashes: list[tuple[str, str]]
    sign_in_before: str | None
    sign_in_after: str | None


class _Overtaken(Exception):
    """A twin has made the change, so this request's is undone."""

    def __init__(self, response: Response) -> None:
        self.response = response


def init_app(app: Flask) -> None:
    """Protects every page that takes a POST. Call it once the pages are registered."""
    app.jinja_env.globals["new_form_key"] = lambda: secrets.token_urlsafe(16)
    posted = {rule.endpoint for rule in app.url_map.iter_rules() if "POST" in (rule.methods or ())}
    for endpoint in posted - {rule.endpoint for rule in app.url_map.iter_rules() if rule.rule.startswith("/api/")}:
        app.view_functions[endpoint] = _once(app.view_functions[endpoint])


def _once(view: View) -> View:
    @wraps(view)
    def once(**arguments: Any) -> Any:
        if request.method != "POST" or not request.form.get(FIELD):
            return view(**arguments)
        submission = _Submission()
        with _taking_turns(submission.sending):
            return submission.answer(view, arguments)

    return once


class _Submission:
    def __init__(self) -> None:
        self.sending, self._session_before = Sending(_digest_of_request()), deepcopy(dict(session))
        self._has_committed = self._is_kept = False

    def answer(self, view: View, arguments: dict[str, Any]) -> Any:
        if repeated := self._repeat():
            return repeated
        g.keep_answer = self._keep
        work.after_commit(self._note_commit)
        try:
            response = current_app.make_response(view(**arguments))
        except _Overtaken as overtaken:
            return self._repeat() or overtaken.response
        except Exception as error:
            # A twin that ran at the same moment may be the very reason why this one failed.
            if not is_outage(error) and (repeated := self._repeat()):
                return repeated
            raise
        return response if self._is_kept else self._repeat() or response

    def _keep(self, answer: Any) -> Response:
        response = current_app.make_response(answer)
        if self._is_kept or response.status_code >= 400:
            return response
        work.settle()  # It takes locks, which a twin that waits for our row could be holding.
        if self._has_committed or is_writing():
            packed = session_json_serializer.dumps(list(self._describe(response))).encode()
            if not self.sending.keep(packed, g.festival.id if "festival" in g else None):
                raise _Overtaken(response)
            work.after_commit(self._note_kept)
        return response

    def _note_commit(self) -> None:
        self._has_committed = True

    def _note_kept(self) -> None:
        self._is_kept = True

    def _describe(self, response: Response) -> Answer:
        before, after = self._session_before, dict(session)
        is_page = response.is_sequence and response.mimetype in ("text/html", "text/plain", "application/json")
        return Answer(
            response.status_code,
            list(response.headers),
            response.get_data() if is_page else None,
            {name: value for name, value in after.items() if name != _FLASHES and before.get(name) != value},
            [name for name in before if name not in after],
            after.get(_FLASHES, [])[len(before.get(_FLASHES, [])) :],
            before.get("sign_in"),
            after.get("sign_in"),
        )

    def _repeat(self) -> Response | None:
        """Returns the first answer again. Returns None if the view must run."""
        if (first := self.sending.find_first()) is None:
            return None
        answer = Answer(*session_json_serializer.loads(first.answer.decode())) if first.answer else None
        if answer is None:
            raise _sent_already()
        if answer.body is None:
            return None  # The view makes the file again, and what it writes is undone.
        has_ended = answer.sign_in_after is not None and not sign_ins.is_going_on(answer.sign_in_after)
        if has_ended and answer.sign_in_before is None:
            self.sending.forget()  # Whoever signs in again from the same page means it.
            return None
        if has_ended or self._session_before.get("sign_in") not in (answer.sign_in_before, answer.sign_in_after):
            raise _sent_already()  # A token or backup codes are not for the next person at this computer.
        self._restore_session(answer, first)
        return current_app.response_class(answer.body, answer.status, answer.headers)

    def _restore_session(self, answer: Answer, first: First) -> None:
        """A browser that gave up on the first answer has not taken its cookie either."""
        session.clear()
        session.update(deepcopy(self._session_before) | answer.set_in_session)
        for name in answer.removed_from_session:
            session.pop(name, None)
        for category, message in answer.flashes:
            if (category, message) not in session.get(_FLASHES, ()):
                flash(message, category)
        if 300 <= answer.status < 400 and clock.now() - first.sent_at > _DOUBLE_TAP:
            flash(_sent_already().message, "info")


def _sent_already() -> Problem:
    return conflict("sent_already", _("This form had been sent already, so nothing was done a second time."))


def _digest_of_request() -> bytes:
    """By meaning, not by bytes: a form with a file gets a new boundary each time."""
    fields = [pair for pair in request.form.items(multi=True) if pair[0] != "csrf_token"]
    for name, file in request.files.items(multi=True):
        digest = hashlib.sha256()
        while chunk := file.read(2**20):
            digest.update(chunk)
        file.seek(0)
        fields.append((name, digest.hexdigest()))
    content = json.dumps([request.full_path, "HX-Request" in request.headers, fields])
    return hmac.digest(current_keys().derive("sent forms").encode(), content.encode(), "sha256")


@contextmanager
def _taking_turns(sending: Sending) -> Iterator[None]:
    """Lets a twin finish first, so that this request neither repeats its work nor counts as a wrong guess.

    This only saves trouble. Without Redis both run, and the database lets one of them commit.
    """
    redis, key = current_redis(), f"stagedoor:form:{sending.key_hash.hex()}"
    gives_up_at = time.monotonic() + _TURN_SECONDS
    while not (is_ours := redis.attempt(lambda client: bool(client.set(key, 1, nx=True, ex=_TURN_SECONDS)), True)):
        if time.monotonic() > gives_up_at:
            break
        time.sleep(0.05)
    try:
        yield
    finally:
        if is_ours:
            redis.attempt(lambda client: client.delete(key), otherwise=None)
