"""Checks of the keys for Apple Wallet and Google Wallet. They ask neither service."""

from datetime import timedelta

from portal.cli.doctor.findings import Finding, fail, note, ok
from portal.core import clock
from portal.core.settings import current_settings
from portal.wallets.apple import certificate, pkpass
from portal.wallets.google import account
from portal.wallets.keys import KeyFault

_SOON = timedelta(days=30)


def apple() -> Finding:
    try:
        found = certificate.load()
    except KeyFault as fault:
        return fail(f"Apple Wallet: {fault.found}", fault.fix)
    if found is None:
        return ok("Apple Wallet is not set up, so no page offers it.")
    said = (
        f"Apple Wallet's certificate for {found.pass_type} of team {found.team} expires on {found.expires_at:%Y-%m-%d}."
    )
    if found.expires_at - clock.now() < _SOON:
        return note(said, certificate.RENEW)
    if not pkpass.can_update_from(current_settings().base_url or ""):
        return note(said, "iPhones update a pass only over HTTPS. Set STAGEDOOR_BASE_URL to an https:// address.")
    return ok(said)


def google() -> Finding:
    try:
        found = account.load()
    except KeyFault as fault:
        return fail(f"Google Wallet: {fault.found}", fault.fix)
    if found is None:
        return ok("Google Wallet is not set up, so no page offers it.")
    return ok(f"Google Wallet has a key of {found.email} for issuer {found.issuer}.")
