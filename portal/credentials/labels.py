"""The words that people read for this feature's values."""

from portal.core.i18n.labels import Labels
from portal.core.i18n.translation import N_
from portal.credentials.models import CredentialType
from portal.engine.enums import CredentialStatus

DECLARATIONS = [
    Labels(
        CredentialType,
        {"qr": N_("QR code"), "badge": N_("Badge or ticket"), "wristband": N_("Wristband"), "nfc": N_("NFC")},
    ),
    Labels(
        CredentialStatus,
        {"active": N_("Active"), "suspended": N_("Suspended"), "revoked": N_("Revoked"), "lost": N_("Lost")},
    ),
]
