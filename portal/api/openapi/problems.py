"""The errors of the API, and which of them a route can give."""

from http import HTTPStatus
from typing import Any

Json = dict[str, Any]

# By status: the response's name, and what each `code` means. The first serves as the example.
_PROBLEMS: dict[int, tuple[str, dict[str, str]]] = {
    400: ("BadRequest", {"bad_request": "The request is not well-formed HTTP."}),
    401: ("Unauthorized", {"unauthorized": "The token is missing, unknown, expired or revoked."}),
    403: (
        "Forbidden",
        {
            "forbidden": "The token, or its account, may not do this.",
            "undo_not_allowed": "The scan is someone else's, or too old for its operator to undo.",
            "not_claimable": "The shift is not open to this volunteer.",
        },
    ),
    404: ("NotFound", {"not_found": "It does not exist, is deleted, or belongs to another organisation."}),
    409: (
        "Conflict",
        {
            "conflict": "Someone else changed this at the same moment. Try again.",
            "already_exists": "There is already one with this name.",
            "festival_closed": "The festival is closed, and so read-only.",
            "invalid_transition": "The festival cannot go from its status to that one.",
            "prerequisite_missing": "The festival lacks something that the status takes.",
            "participant_erased": "The participant is erased.",
            "work_in_progress": "An import or a print run must end before someone can be erased.",
            "in_use": "Something else depends on it.",
            "too_many": "The festival has as many of these as it can have.",
            "external_id_taken": "Another participant has this external id.",
            "identifier_taken": "Another participant has this code.",
            "participant_blocked": "The participant is blocked.",
            "participant_deleted": "The participant is deleted.",
            "entitlement_revoked": "The entitlement is revoked.",
            "allocation_exhausted": "The allocation has too few left.",
            "below_distributed": "More than that has been distributed.",
            "already_used": "It has been used, so it cannot be taken back.",
            "already_scanned": "The duplicate has been scanned, so it cannot be merged.",
            "wallet_not_configured": "The server has no working keys for this wallet.",
            "no_valid_code": "The participant has no code that scans.",
            "roster_full": "The group has as many people as its link allows.",
            "shift_full": "The shift has no place left.",
            "shift_overlap": "The participant has another shift at that time.",
            "shift_started": "The shift has started, so it cannot be claimed.",
            "claim_rejected": "A coordinator has turned down this volunteer's claim to the shift.",
            "not_on_shift": "The participant does not have this shift, or has none now.",
            "not_checked_in": "The participant has not checked in.",
            "unconfirmed": "The response has not been confirmed from its address.",
            "no_attempts_left": "The questionnaire is passed, is being marked, or has been tried too often.",
            "already_undone": "The scan has been undone.",
            "nothing_to_undo": "The scan changed nothing.",
            "lent_since": "The gear has been lent again since this scan.",
            "returned_since": "The gear has been returned since this scan.",
            "not_public": "The checkpoint has no public link.",
            "nothing_to_print": "Nobody among those chosen has a badge to print.",
            "cannot_encode": "The code does not fit the badge's kind of barcode.",
            "already_finished": "The job has finished.",
            "no_email": "There is no address to mail.",
            "no_mail_server": "No mail server is set up.",
            "webhook_off": "The webhook is turned off.",
            "wrong_secret_key": "It was encrypted with a secret key that the server no longer has.",
        },
    ),
    410: (
        "Gone",
        {
            "file_expired": "The file is no longer kept.",
            "erased": "The first answer to this Idempotency-Key is erased.",
        },
    ),
    413: ("TooLarge", {"too_large": "The body or the file is past a limit."}),
    422: (
        "Invalid",
        {
            "validation_failed": "A field is wrong, or names a record of another festival. See `errors`.",
            "invalid_json": "The body is not JSON.",
            "too_deep": "The JSON is nested more than 32 levels deep.",
            "unknown_credential": "The code is not a valid badge of this festival.",
            "idempotency_key_reused": "The Idempotency-Key was used for another request.",
            "not_a_list": "The file cannot be read as a list.",
            "empty_file": "The file has no rows.",
            "migration_refused": "The files of a migration have mistakes, which `errors` lists.",
        },
    ),
    429: ("RateLimited", {"rate_limited": "Too many in a short time. Wait as long as `Retry-After` says."}),
    500: ("ServerError", {"server_error": "A fault of ours. Nothing was saved."}),
    503: (
        "Unavailable",
        {
            "unavailable": "The database is not available. Nothing was saved.",
            "wallet_unavailable": "Google Wallet did not take the pass.",
            "cannot_print": "The server lacks what it needs to make PDFs.",
        },
    ),
}
_RETRY_AFTER = {"Retry-After": {"description": "Seconds to wait.", "schema": {"type": "integer"}}}


def responses(problem: Json) -> Json:
    described = {}
    for status, (name, codes) in _PROBLEMS.items():
        code, detail = next(iter(codes.items()))
        errors = {"name": ["This is required."]} if status == HTTPStatus.UNPROCESSABLE_ENTITY else {}
        example = {"type": "about:blank", "title": HTTPStatus(status).phrase, "status": status, "code": code}
        example |= {"detail": detail, "errors": errors}
        described[name] = {
            "description": "\n".join(f"- `{each}`: {meaning}" for each, meaning in codes.items()),
            "content": {"application/problem+json": {"schema": problem, "example": example}},
        } | ({"headers": _RETRY_AFTER} if status in (429, 503) else {})
    return described


def references_for(method: str, operation: Json, is_public: bool) -> Json:
    places = {each.get("in") for each in operation["parameters"]}
    bodies = operation.get("requestBody", {}).get("content", {})
    answers = [kind for response in operation["responses"].values() for kind in response.get("content", {})]
    can_give = {
        400: "multipart/form-data" in bodies,
        401: not is_public,
        404: "path" in places,
        410: "application/octet-stream" in answers,
        413: bool(bodies) or method == "post",
        422: method != "get" or "query" in places,
        429: method == "post",
    }
    return {
        str(status): {"$ref": f"#/components/responses/{name}"}
        for status, (name, _codes) in _PROBLEMS.items()
        if can_give.get(status, True)
    }
