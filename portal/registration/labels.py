"""The words that people read for this feature's values."""

from portal.core.labels import Labels
from portal.core.translation import N_
from portal.registration.models import FormStatus, InvitationStatus, Mark, MemberStatus, ResponseStatus, Scoring
from portal.registration.questions import FieldType

DECLARATIONS = [
    Labels(
        FieldType,
        {
            "text": N_("Short text"),
            "textarea": N_("Long text"),
            "number": N_("Number"),
            "boolean": N_("Yes or no"),
            "radio": N_("One option, as buttons"),
            "select": N_("One option, from a list"),
            "checkbox": N_("Several options, as boxes"),
            "multiselect": N_("Several options, from a long list"),
            "tag_picker": N_("Tags, which rules can use"),
            "consent": N_("Consent"),
            "photo": N_("Photo"),
            "sections": N_("Section preferences"),
            "availability": N_("Availability"),
        },
    ),
    Labels(FormStatus, {"draft": N_("Draft"), "open": N_("Open"), "closed": N_("Closed")}),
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
