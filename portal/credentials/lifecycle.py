"""What becomes of codes when people are merged, cancelled or reinstated."""

from collections import defaultdict
from collections.abc import Sequence

from sqlalchemy import select, update

from portal.core.db.database import db
from portal.core.i18n.translation import _
from portal.core.security.keys import unseal
from portal.credentials import codes, credentials, lookup
from portal.credentials.models import Credential
from portal.engine.enums import CredentialStatus
from portal.festivals.models import Festival
from portal.participants import lifecycle
from portal.participants.lifecycle import Merge, OnCancel, OnMerge, OnReinstate
from portal.participants.models import Participant


def join_codes(merge: Merge) -> None:
    """Gives the survivor the duplicate's codes, but ends those that a link's holder may have seen.

    If that leaves no good code, it issues one.
    """
    survivor = merge.survivor
    theirs = (each for participant_id in merge.made_by_links for each in lookup.of_participant(participant_id))
    exposed = [each for each in theirs if codes.is_generated(unseal(each.sealed_code))]
    had_a_good_one = bool(lookup.printable_codes(merge.ids))
    credentials.revoke([each.id for each in exposed], _("Merged"))
    lifecycle.move_rows(merge, Credential)
    for each in exposed if survivor.cancelled else lookup.of_participant(survivor.id):
        each.ended_by_cancelling = False
    if had_a_good_one and not lookup.printable_codes([survivor.id]):
        credentials.issue_qr_codes(merge.festival, [survivor.id])


def end_codes(festival: Festival, participant_ids: Sequence[int]) -> None:
    """Revokes their active codes with the reason, which a gate shows."""
    active = select(Credential.id, Participant.cancel_reason).join_from(Credential, Participant)
    active = active.where(Participant.id.in_(participant_ids), Credential.status == CredentialStatus.ACTIVE)
    by_reason = defaultdict(list)
    for credential_id, reason in db.session.execute(active):
        by_reason[reason or _("Cancelled")].append(credential_id)
    marked = update(Credential).values(ended_by_cancelling=True).filter_by(status=CredentialStatus.ACTIVE)
    db.session.execute(marked.where(Credential.participant_id.in_(participant_ids)))
    for reason, credential_ids in by_reason.items():
        credentials.revoke(credential_ids, reason)


def revive_codes(festival: Festival, participant_ids: Sequence[int]) -> None:
    """Makes the codes that cancelling ended work again, unless one has gone to someone else.

    Whoever has no code left gets a new one.
    """
    theirs = Credential.participant_id.in_(participant_ids)
    ended = (Credential.ended_by_cancelling, Credential.status == CredentialStatus.REVOKED)
    still_theirs = (Credential.code_hash.is_not(None), Credential.replaced_at.is_(None))
    revived = update(Credential).values(status=CredentialStatus.ACTIVE, status_reason=None, ended_by_cancelling=False)
    db.session.execute(revived.where(theirs, *ended, *still_theirs))
    standing = Credential.status.in_([CredentialStatus.ACTIVE, CredentialStatus.SUSPENDED])
    served = set(db.session.scalars(select(Credential.participant_id).where(theirs, standing)))
    credentials.issue_qr_codes(festival, [each for each in participant_ids if each not in served])


DECLARATIONS = [OnMerge((Credential,), join_codes), OnCancel(end_codes), OnReinstate(revive_codes)]
