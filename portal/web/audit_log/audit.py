"""A festival's audit log, and a person's part of it."""

from typing import Any

from flask import render_template, request
from flask.typing import ResponseReturnValue

from portal.accounts import users
from portal.accounts.permissions import Permission
from portal.audit_log import exporting, vocabulary
from portal.audit_log.finding import AuditFilter, AuditQuery, Found, Log, find_entries
from portal.audit_log.wording import Wording
from portal.core.i18n.translation import translate
from portal.core.problems import Problem
from portal.festivals.models import Festival
from portal.participants.models import Group, Participant
from portal.web.kit.access import pages, requires
from portal.web.kit.forms import read_query

blueprint = pages("audit")

_CHANGES_EACH, _CHANGES_OF_A_PERSON, _ENTRIES_OF_A_PERSON, _ALL_CHANGES = 3, 20, 8, 500


@blueprint.get("/audit")
@requires(Permission.VIEW_AUDIT)
def index(festival: Festival) -> ResponseReturnValue:
    return show_log(Log.of(festival))


@blueprint.get("/audit.<suffix>")
@requires(Permission.VIEW_AUDIT)
def export(festival: Festival, suffix: str) -> ResponseReturnValue:
    return export_log(Log.of(festival), suffix)


@blueprint.get("/audit/people/<int:id>")
@requires(Permission.VIEW_AUDIT)
def of_person(festival: Festival, id: int) -> ResponseReturnValue:
    query = AuditQuery(participant_id=Participant.get(festival.id, id).id, per_page=_ENTRIES_OF_A_PERSON)
    found = find_entries(Log.of(festival), query, _CHANGES_OF_A_PERSON)
    return render_template("audit_log/_history.html", **_told(Log.of(festival), found))


@blueprint.get("/audit/groups/<int:id>")
@requires(Permission.VIEW_AUDIT)
def of_group(festival: Festival, id: int) -> ResponseReturnValue:
    query = AuditQuery(group_id=Group.get(festival.id, id).id, per_page=_ENTRIES_OF_A_PERSON)
    found = find_entries(Log.of(festival), query, _CHANGES_EACH)
    return render_template("audit_log/_history.html", with_person=True, **_told(Log.of(festival), found))


def history_card(festival: Festival, group: Group) -> dict[str, Any]:
    """Shows its latest changes, which the card loads by itself."""
    return {}


def show_log(log: Log) -> ResponseReturnValue:
    """Shows a log's page.

    A filter that cannot be used is explained where the entries would be, as it may be only half typed.
    """
    try:
        query, refusal = read_query(AuditQuery, request.args.to_dict() | {"per_page": "50"}), None
        is_personal = bool(query.participant_id or query.q)
        each = _ALL_CHANGES if query.entry_id else _CHANGES_OF_A_PERSON if is_personal else _CHANGES_EACH
        found = find_entries(log, query, each)
    except Problem as problem:
        query, refusal, is_personal, found = AuditQuery(), problem.message, False, Found([], None)
    kinds = vocabulary.kinds(of_the_organisation=log.festival is None)
    return render_template(
        "audit_log/index.html",
        **_told(log, found),
        refusal=refusal,
        is_personal=is_personal,
        is_filtered=bool(request.args.keys() - {"organisation"}) and any(request.args.values()),
        about=log.festival and _subject_of(log.festival, query),
        authors=[
            (user.id, f"{user.full_name} ({user.email})" if user.full_name else user.email)
            for user in users.of_organisation(log.organisation_id)
        ],
        doors=_options(vocabulary.DOORS),
        kinds=sorted(_options(kinds), key=lambda option: option[1]),
        actions=_options(vocabulary.ACTIONS | ({} if log.festival else vocabulary.ACCOUNT_ACTIONS)),
    )


def export_log(log: Log, suffix: str) -> ResponseReturnValue:
    return exporting.download(log, read_query(AuditFilter), suffix)


def _subject_of(festival: Festival, query: AuditQuery) -> Group | Participant | None:
    if query.group_id:
        return Group.find(festival.id, query.group_id)
    return Participant.find(festival.id, query.participant_id) if query.participant_id else None


def _told(log: Log, found: Found) -> dict[str, Any]:
    changes = (change for _entry, some in found.entries for change in some)
    return {"found": found, "wording": Wording(log).prepare(changes)}


def _options(words: dict[str, str]) -> list[tuple[str, str]]:
    return [(key, translate(text)) for key, text in words.items()]
