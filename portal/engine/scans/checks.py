"""The checks that gates and dispensers share: is the badge good, and is the item held right now?"""

from datetime import datetime

from portal.engine.enums import CredentialStatus, Reason
from portal.engine.holdings import Holding
from portal.engine.scans.facts import Bearer, Facts
from portal.engine.scans.verdicts import Note, Refusal, Remark, refuse

_CREDENTIAL_REASONS = {
    CredentialStatus.SUSPENDED: Reason.CREDENTIAL_SUSPENDED,
    CredentialStatus.REVOKED: Reason.CREDENTIAL_REVOKED,
    CredentialStatus.LOST: Reason.CREDENTIAL_LOST,
}


def check_standing(bearer: Bearer, now: datetime) -> Refusal | None:
    if refusal := check_code(bearer, now):
        return refusal
    blocked = Reason.PARTICIPANT_BLOCKED
    return refuse(blocked, Note(blocked, text=bearer.block_line)) if bearer.blocked else None


def check_code(bearer: Bearer, now: datetime) -> Refusal | None:
    if reason := _CREDENTIAL_REASONS.get(bearer.credential_status):
        return refuse(reason, Note(reason, text=bearer.status_reason))
    if bearer.expires_at and bearer.expires_at <= now:
        return refuse(Reason.CREDENTIAL_EXPIRED, Note(Reason.CREDENTIAL_EXPIRED, at=bearer.expires_at))
    return None


def check_held(holding: Holding, facts: Facts) -> Refusal | None:
    if holding.open_at(facts.now):
        return None
    if not holding.balances:
        return refuse(Reason.ENTITLEMENT_REVOKED if holding.revoked else Reason.NOT_ENTITLED)
    spans = [(span, balance.allowance.has_hours) for balance in holding.balances for span in balance.allowance.spans]
    hours_today = [span for span, has_hours in spans if has_hours and span.overlaps(facts.today)]
    nearby = hours_today or [span for span, _ in spans]
    if opens := min((span.start for span in nearby if span.start > facts.now), default=None):
        note = Note(Remark.OPENS_AT, at=opens)
    else:
        note = Note(Remark.CLOSED_AT, at=max(span.end for span in nearby))
    if hours_today:
        return refuse(Reason.OUTSIDE_HOURS, note)
    return refuse(Reason.OUTSIDE_DATES, _by_days_on_site(holding, note) or note)


def _by_days_on_site(holding: Holding, nearest: Note) -> Note | None:
    """Names the day instead of a time, if the nearest allowance is one that days on site limit."""
    for balance in holding.balances:
        days = balance.allowance.on_site
        if nearest.code is Remark.OPENS_AT:
            if day := next((day for day, opens in days if opens == nearest.at), None):
                return Note(Remark.NOT_UNTIL, at=nearest.at, day=day)
        elif days and balance.allowance.end == nearest.at:
            return Note(Remark.LAST_DAY_WAS, at=days[-1][1], day=days[-1][0])
    return None
