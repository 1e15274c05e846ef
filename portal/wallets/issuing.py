"""Hands out wallet passes, notes their new versions, and ends them."""

import secrets
from contextlib import suppress
from datetime import timedelta

from sqlalchemy import ColumnElement, Select, Table, select, update

from portal.core import clock
from portal.core.db.database import db, upsert
from portal.core.db.locks import lock
from portal.core.http.urls import base_url
from portal.core.i18n.languages import current_language
from portal.core.i18n.translation import _
from portal.core.problems import Problem, conflict
from portal.credentials.lookup import printable_codes
from portal.festivals.models import Festival
from portal.participants.models import Participant
from portal.participants.personal import DataSubjects
from portal.wallets import faces
from portal.wallets.apple import certificate
from portal.wallets.faces import Face
from portal.wallets.google import account
from portal.wallets.keys import KeyFault
from portal.wallets.models import UNTOLD, Wallet, WalletPass, Watch

NAMES = {Wallet.APPLE: "Apple Wallet", Wallet.GOOGLE: "Google Wallet"}
LOADERS = {Wallet.APPLE: certificate.load, Wallet.GOOGLE: account.load}
_UNKNOWN = "unknown"  # In place of a digest, until the pass is looked at again.


def offered() -> list[Wallet]:
    """Returns the wallets whose keys are set and work."""
    working = []
    for wallet, load in LOADERS.items():
        with suppress(KeyFault):
            working += [wallet] if load() else []
    return working


def not_configured(wallet: Wallet) -> Problem:
    return conflict("wallet_not_configured", _("%(wallet)s is not set up on this server.", wallet=NAMES[wallet]))


def issue(festival: Festival, person: Participant, wallet: Wallet) -> tuple[WalletPass, Face]:
    """Returns someone's pass as it is now. Asking again gives the same one, so a wallet never holds two."""
    if wallet not in offered():
        raise not_configured(wallet)
    if not person.is_admitted:
        code = "participant_cancelled" if person.cancelled else "participant_blocked"
        raise conflict(code, _("This pass is not valid at the moment. Ask the festival."))
    if not printable_codes([person.id]):
        raise conflict("no_valid_code", _("This pass is not valid at the moment. Ask the festival."))
    wallet_pass = _live(person, wallet)
    if wallet_pass is None:
        lock(Participant, [person.id])
        wallet_pass = _live(person, wallet) or _add(festival, person, wallet)
    return wallet_pass, refresh(festival, wallet_pass)


def refresh(festival: Festival, wallet_pass: WalletPass) -> Face:
    face = faces.faces_of(festival, [wallet_pass])[wallet_pass.id]
    if face.digest != wallet_pass.digest:
        note_version(wallet_pass, face)
    return face


def note_version(wallet_pass: WalletPass, face: Face) -> None:
    """An iPhone tells versions apart by their second, so no two get the same."""
    lock(WalletPass, [wallet_pass.id])
    has_ended = wallet_pass.ended_at
    db.session.refresh(wallet_pass)
    if wallet_pass.ended_at == has_ended and wallet_pass.digest != face.digest:
        now = clock.now().replace(microsecond=0)
        wallet_pass.digest, wallet_pass.changed_at = (
            face.digest,
            max(now, wallet_pass.changed_at + timedelta(seconds=1)),
        )


def note_told(wallet_pass: WalletPass, face: Face) -> None:
    told = update(WalletPass).where(WalletPass.id == wallet_pass.id)
    db.session.execute(told.values(told_digest=face.digest, error=None, failures=0, retry_at=None))


def end_all_of(person: Participant) -> None:
    """Voids their wallet passes for good, so that a lost phone does not get their next code."""
    _end(WalletPass.participant_id == person.id)


def erase(people: DataSubjects, table: Table, which: ColumnElement[bool]) -> None:
    """Voids the passes. Apple's phones and Google are then sent a version that names nobody."""
    _end(which)


def _end(which: ColumnElement[bool]) -> None:
    live = update(WalletPass).where(which, WalletPass.ended_at.is_(None))
    db.session.execute(live.values(ended_at=clock.now(), digest=_UNKNOWN, retry_at=None))


def _live(person: Participant, wallet: Wallet) -> WalletPass | None:
    theirs = select(WalletPass).filter_by(participant_id=person.id, wallet=wallet, ended_at=None)
    return db.session.scalar(theirs.order_by(WalletPass.id).limit(1))


def _add(festival: Festival, person: Participant, wallet: Wallet) -> WalletPass:
    now = clock.now()
    watch = {"festival_id": festival.id, "created_at": now, "updated_at": now}
    db.session.connection().execute(upsert(Watch.table()).on_conflict_do_nothing(), watch)
    wallet_pass = WalletPass(
        festival_id=festival.id,
        participant_id=person.id,
        wallet=wallet,
        serial=secrets.token_hex(16),
        language=current_language(),
        origin=base_url(),
        digest=_UNKNOWN,
        told_digest="",
        changed_at=now.replace(microsecond=0) - timedelta(seconds=1),
    ).with_new_token()
    db.session.add(wallet_pass)
    db.session.flush()
    return wallet_pass


def failing(festival: Festival) -> Select[WalletPass]:
    """Selects the passes that are out of date in someone's wallet, because Apple or Google could not be told."""
    return WalletPass.of(festival.id).where(UNTOLD, WalletPass.error.is_not(None))


def try_again(festival: Festival) -> None:
    db.session.execute(update(WalletPass).where(WalletPass.festival_id == festival.id, UNTOLD).values(retry_at=None))
