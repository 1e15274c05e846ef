"""Gives people the codes of their old badges, and ends those that the former system has ended."""

from collections.abc import Sequence

from portal.core.db.database import db
from portal.core.db.locks import lock
from portal.core.i18n.translation import _
from portal.credentials import credentials
from portal.festivals.models import Festival
from portal.imports.levels.held_codes import holders_of
from portal.imports.levels.models import Kind
from portal.imports.levels.planning import Plan
from portal.participants import cancelling
from portal.participants.models import Participant


def write_codes(festival: Festival, plan: Plan, keys: Sequence[str]) -> None:
    """Follows what has changed about these accreditations' codes. Call it before their links are renewed."""
    wanted: dict[bytes, credentials.NewCode] = {}
    replaced: dict[bytes, int] = {}
    for key in keys:
        if accreditation := plan.former.accreditations.get(key):
            before = plan.links[Kind.ACCREDITATIONS].get(key, (0, None))[1] or {}
            had, owner = set(map(bytes.fromhex, before.get("codes", ()))), plan.participant_id(accreditation.person)
            former_owner = plan.participant_id(before["holds"][0]) if before else None
            for code, (text, credential_type) in accreditation.codes.items():
                is_doubtful = code in plan.transfers and plan.transfers[code].is_doubtful
                if owner and (code not in had or owner != former_owner) and not is_doubtful:
                    wanted[code] = credentials.NewCode(owner, text, credential_type)
            if accreditation.codes and former_owner:  # An empty cell erases nothing.
                replaced |= dict.fromkeys(had - plan.good_codes, former_owner)
    _revoke(festival, replaced, _("Replaced"))
    _give(festival, plan, wanted)


def end_codes(festival: Festival, plan: Plan, keys: Sequence[str]) -> None:
    """Revokes the codes of ended rows, which `plan.dead_codes` has under these keys."""
    for word in {plan.dead_codes[key][1] for key in keys}:
        credentials.revoke([plan.dead_codes[key][0] for key in keys if plan.dead_codes[key][1] == word], word)


def _revoke(festival: Festival, owners: dict[bytes, int], reason: str) -> None:
    held = holders_of(festival, owners).items()
    credentials.revoke([each.credential_id for code, each in held if each.participant_id == owners[code]], reason)


def _give(festival: Festival, plan: Plan, wanted: dict[bytes, credentials.NewCode]) -> None:
    """A code that someone else has is transferred. They are cancelled, unless the files have a good row for them."""
    if not wanted:
        return
    holders, owners = holders_of(festival, wanted), {each.participant_id for each in wanted.values()}
    lock(Participant, owners | {each.participant_id for each in holders.values()})
    expected = Participant.expected(festival.id).with_only_columns(Participant.id).where(Participant.id.in_(owners))
    coming = set(db.session.scalars(expected))
    given = {code: new for code, new in wanted.items() if new.participant_id in coming}
    credentials.transfer_many(festival, list(given.values()))
    losing = {each.participant_id for code, each in holders.items() if code in given and each.works}
    cancelling.cancel_many(festival, dict.fromkeys(losing - coming - plan.coming, _("Transferred")), by_list=True)
