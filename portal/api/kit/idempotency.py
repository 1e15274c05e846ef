"""`Idempotency-Key`: a POST that is sent again gets its first answer, and does nothing twice."""

import hashlib
import json
from functools import wraps
from http import HTTPStatus
from typing import Any

from flask import Response, current_app, request

from portal.accounts.guard import View
from portal.core.db import work
from portal.core.http.idempotency import FirstAnswer, find_answer, keep_answer
from portal.core.i18n.translation import _
from portal.core.problems import invalid
from portal.core.security.keys import fingerprint, unseal

HEADER = "Idempotency-Key"
MAX_KEY = 255


def idempotent(view: View) -> View:
    """Runs inside the guard's unit of work, so the answer and the change are committed together or not at all."""

    @wraps(view)
    def once(**arguments: Any) -> Any:
        key = request.headers.get(HEADER, "").strip() if request.method == "POST" else ""
        if not key:
            return view(**arguments)
        if len(key) > MAX_KEY:
            raise invalid(HEADER, _("An Idempotency-Key can have at most %(limit)s characters.", limit=MAX_KEY))
        key_hash, request_hash = fingerprint(f"{request.authorization}\n{key}"), _hash_of_request()
        if first := find_answer(key_hash):
            return _replay(first, request_hash)
        failure = None
        try:
            response = current_app.make_response(view(**arguments))
            work.settle()  # It takes locks, which a twin that waits for our key could be holding.
            is_file = not response.is_json and response.status_code != HTTPStatus.NO_CONTENT
            festival_id = arguments["festival"].id if "festival" in arguments else None
            if is_file or keep_answer(
                key_hash, request_hash, response.status_code, response.get_data(True), festival_id
            ):
                return response
        except Exception as error:
            failure = error
        # A twin that ran at the same moment may have won, or be the very reason why this one failed.
        work.rollback()
        if first := find_answer(key_hash):
            return _replay(first, request_hash)
        raise failure or RuntimeError("The first answer has vanished.")

    return once


def _replay(first: FirstAnswer, request_hash: bytes) -> Response:
    if first.request_hash != request_hash:
        message = _("This Idempotency-Key was used for another request. Make a new key for each change.")
        raise invalid(HEADER, message, "idempotency_key_reused")
    headers = {"Idempotent-Replayed": "true"}
    return current_app.response_class(unseal(first.sealed_body), first.status, headers, "application/json")


def _hash_of_request() -> bytes:
    """By meaning, not by bytes: a retry may order its fields otherwise, and a form gets a new boundary."""
    content: Any
    if request.mimetype == "multipart/form-data":
        content = [sorted(request.form.items(multi=True), key=repr)]
        for name, file in request.files.items(multi=True):
            digest = hashlib.sha256()
            while chunk := file.read(2**20):
                digest.update(chunk)
            file.seek(0)
            content.append([name, digest.hexdigest()])
    else:
        content = request.get_json(force=True)
    return fingerprint(json.dumps([request.full_path, content], sort_keys=True))
