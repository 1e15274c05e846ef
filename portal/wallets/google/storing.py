"""Stores passes with Google, which brings them to the phones."""

import json
import time
from contextlib import closing, suppress
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any
from urllib.parse import urlencode

from portal.core import clock
from portal.core.http.client import Answer, Connection
from portal.core.settings import current_settings
from portal.wallets.faces import Face
from portal.wallets.google import objects
from portal.wallets.google.account import Account
from portal.wallets.models import WalletPass
from portal.wallets.telling import NotTold

_SCOPE = "https://www.googleapis.com/auth/wallet_object.issuer"
_GRANT = "urn:ietf:params:oauth:grant-type:jwt-bearer"
_LONGEST_ANSWER = 16 * 1024  # An access token alone can have 2 kB.
_HOUR, _SPARE_SECONDS = 3600, 300


@dataclass
class _Known:
    """What this process need not ask Google again."""

    token: str = ""
    good_until: float = 0
    classes: set[str] = field(default_factory=set)


@lru_cache(maxsize=2)
def _known_of(account: Account, url: str) -> _Known:
    return _Known()


class Google:
    def __init__(self, account: Account) -> None:
        url = current_settings().google_wallet_url
        self._account, self._known = account, _known_of(account, url)
        self._connection = Connection(url, allow_private=True, kept_bytes=_LONGEST_ANSWER)

    def tell(self, wallet_pass: WalletPass, face: Face) -> None:
        """Replaces the whole of the pass, so that nothing of a former version stays."""
        kind = objects.class_of(self._account, wallet_pass)
        if kind["id"] not in self._known.classes:
            self._store("genericClass", kind, is_likely_new=True)
            self._known.classes.add(kind["id"])
        whole = objects.object_of(self._account, wallet_pass, face)
        try:
            self._store("genericObject", whole, is_likely_new=not wallet_pass.told_digest)
        except NotTold as failure:
            if failure.stops_all or whole.pop("logo", None) is None:
                raise
            # Google refuses a pass whose logo it cannot fetch, as from a server behind a firewall.
            self._store("genericObject", whole, is_likely_new=not wallet_pass.told_digest)

    def close(self) -> None:
        self._connection.close()

    def _store(self, collection: str, content: dict[str, Any], is_likely_new: bool) -> None:
        path = f"/walletobjects/v1/{collection}"
        insert, replace = ("POST", path), ("PUT", f"{path}/{content['id']}")
        first, second = (insert, replace) if is_likely_new else (replace, insert)
        answer = self._ask(*first, content)
        if answer.status == (409 if is_likely_new else 404):
            answer = self._ask(*second, content)
        if answer.status != 200:
            raise NotTold(answer, stops_all=collection == "genericClass")

    def _ask(self, method: str, path: str, content: dict[str, Any]) -> Answer:
        for _attempt in range(2):
            headers = {"Authorization": f"Bearer {self._token()}", "Content-Type": "application/json"}
            answer = self._connection.send(method, path, json.dumps(content).encode(), headers)
            if answer.status != 401:
                break
            self._known.good_until = 0
        return answer

    def _token(self) -> str:
        known, account = self._known, self._account
        if time.monotonic() < known.good_until:
            return known.token
        now = int(clock.now().timestamp())
        assertion = account.sign({"scope": _SCOPE, "aud": account.token_url, "iat": now, "exp": now + _HOUR})
        body = urlencode({"grant_type": _GRANT, "assertion": assertion}).encode()
        with closing(Connection(account.token_url, allow_private=True, kept_bytes=_LONGEST_ANSWER)) as connection:
            answer = connection.post(body, {"Content-Type": "application/x-www-form-urlencoded"})
        with suppress(ValueError, KeyError, TypeError):
            said = json.loads(answer.body)
            known.token = str(said["access_token"])
            known.good_until = time.monotonic() + said["expires_in"] - _SPARE_SECONDS
            return known.token
        raise NotTold(answer, stops_all=True)
