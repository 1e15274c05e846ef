"""Tells the iPhones that hold a pass to fetch it again, through Apple's push service."""

from functools import cached_property

from sqlalchemy import delete, select, update

from portal.core.db import work
from portal.core.db.database import db
from portal.core.http.client import Connection
from portal.core.security.keys import unseal
from portal.core.settings import current_settings
from portal.wallets.apple.certificate import Certificate
from portal.wallets.faces import Face
from portal.wallets.models import Registration, WalletPass
from portal.wallets.telling import NotTold, reason_in

_GONE = ("BadDeviceToken", "DeviceTokenNotForTopic")


class Apple:
    def __init__(self, certificate: Certificate) -> None:
        self._certificate = certificate

    @cached_property
    def _connection(self) -> Connection:
        return Connection(current_settings().apple_push_url, allow_private=True, http2=self._certificate.tls())

    def tell(self, wallet_pass: WalletPass, face: Face) -> None:
        """The notification is empty. Call this with nothing written yet, as it waits for the network."""
        held = select(Registration.id, Registration.sealed_push_token).filter_by(wallet_pass_id=wallet_pass.id)
        for id_, sealed in db.session.execute(held.where(Registration.sealed_push_token.is_not(None))).all():
            path = f"/3/device/{unseal(sealed or b'')}"
            answer = self._connection.send("POST", path, b"{}", {"apns-topic": self._certificate.pass_type})
            if answer.status == 410 or reason_in(answer) in _GONE:
                with work.unit_of_work():
                    db.session.execute(delete(Registration).filter_by(id=id_))
            elif answer.status != 200:
                raise NotTold(answer)
            elif wallet_pass.ended_at:
                with work.unit_of_work():
                    db.session.execute(update(Registration).filter_by(id=id_).values(sealed_push_token=None))

    def close(self) -> None:
        if "_connection" in vars(self):
            self._connection.close()
