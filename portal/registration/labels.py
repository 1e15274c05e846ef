"""The words that people read for this feature's values."""

from portal.core.i18n.labels import Labels
from portal.core.i18n.translation import N_
from portal.engine.eligibility import Visibility
from portal.registration.models import FormStatus, InvitationStatus, Mark, MemberStatus, ResponseStatus, Scoring

DECLARATIONS = [
    Labels(FormStatus, {"draft": N_("Draft"), "open": N_("Open"), "closed": N_("Closed")}),
    Labels(Visibility, {"public": N_("Anyone"), "private": N_("By invitation"), "members": N_("Members")}),
    Labels(InvitationStatus, {"requested": N_("Asks for one"), "open": N_("Invited"), "used": N_("Used")}),
    Labels(MemberStatus, {"applied": N_("Has applied"), "active": N_("Member")}),
    Labels(Scoring, {"automatic": N_("Against the right answers"), "manual": N_("By an organiser")}),
    Labels(Mark, {"pending": N_("To mark"), "passed": N_("Passed"), "failed": N_("Failed")}),
    Labels(
        ResponseStatus,
        {
            "pending": N_("To review"),
            "accepted": N_("Accepted"),
            "waitlisted": N_("On the waitlist"),
            "offered": N_("Offered a place"),
            "rejected": N_("Rejected"),
            "withdrawn": N_("Withdrawn"),
            "lapsed": N_("Offer ran out"),
            "unconfirmed": N_("Not confirmed"),
        },
    ),
]
