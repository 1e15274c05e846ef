"""The words for each of the engine's notes. They tell the operator what to do next."""

from portal.core.i18n.translation import N_
from portal.engine.enums import Reason
from portal.engine.scans.verdicts import Remark

_COLLECTED = (N_("Collected at %(time)s at %(text)s"), N_("None left"))


# For each code, wordings from the fullest to the barest. The first whose values the note has is used.
NOTES: dict[str, tuple[str, ...]] = {
    Reason.SCANNING_DISABLED: (N_("Scanning is switched off"),),
    Reason.UNKNOWN_CREDENTIAL: (N_("Not a badge of this festival"),),
    Reason.NOT_IN_EVENT: (N_("This badge is for another festival"),),
    Reason.CREDENTIAL_SUSPENDED: (N_("Badge suspended: %(text)s"), N_("Badge suspended")),
    Reason.CREDENTIAL_REVOKED: (N_("Badge revoked: %(text)s"), N_("Badge revoked")),
    Reason.CREDENTIAL_LOST: (N_("Badge reported lost: %(text)s"), N_("Badge reported lost")),
    Reason.CREDENTIAL_EXPIRED: (N_("Badge expired at %(time)s"),),
    Reason.PARTICIPANT_BLOCKED: (
        N_("Blocked: %(text)s"),
        N_("Blocked. Send them to the accreditation desk"),
    ),
    Reason.NOT_ENTITLED: (N_("Not on the list for this"),),
    Reason.ENTITLEMENT_REVOKED: (N_("Revoked for this person"),),
    Reason.REQUIREMENT_MISSING: (N_("Still needs: %(text)s"),),
    Reason.ALREADY_USED: (N_("One entry only. Came in at %(time)s at %(text)s"), N_("One entry only")),
    Reason.ALREADY_INSIDE: (N_("Already inside. Came in at %(time)s at %(text)s"), N_("Already inside")),
    Reason.ZONE_FULL: (N_("%(text)s is full: %(number)s of %(out_of)s"), N_("%(text)s is full")),
    Reason.LIMIT_REACHED: _COLLECTED,
    Reason.ALREADY_COLLECTED: _COLLECTED,
    Reason.OUT_OF_STOCK: (N_("Only %(number)s in stock"), N_("Out of stock")),
    Reason.NOTHING_TO_RETURN: (N_("Has only %(number)s out"), N_("Nothing to return")),
    Reason.UNKNOWN_UNIT: (N_("No unit has this number"),),
    Reason.UNIT_OUT: (N_("%(text)s is out to someone else"),),
    Reason.UNIT_NOT_THEIRS: (N_("%(text)s was not lent to them"),),
    Remark.ENTERED: (N_("In to %(text)s"), N_("In")),
    Remark.LEFT: (N_("Out of %(text)s"), N_("Out")),
    Remark.NEARLY_FULL: (N_("%(text)s is nearly full: %(number)s of %(out_of)s"),),
    Remark.NOW_FULL: (N_("%(text)s is now full: %(number)s of %(out_of)s"),),
    Remark.FESTIVAL_CLOSED: (N_("The festival is closed"),),
    Remark.VALID: (N_("Valid"),),
    Remark.HOLDS_NOTHING: (N_("Holds nothing"),),
    Remark.OPENS_AT: (N_("Opens at %(time)s"),),
    Remark.CLOSED_AT: (N_("Closed at %(time)s"),),
    Remark.NOT_UNTIL: (N_("Not until %(day)s"),),
    Remark.LAST_DAY_WAS: (N_("Their last day was %(day)s"),),
    Remark.REQUIREMENT_EXPIRED: (N_("Has expired: %(text)s"),),
    Remark.UNLIMITED: (N_("No limit"),),
    Remark.LEFT_TODAY: (N_("%(number)s of %(out_of)s left today"),),
    Remark.LEFT_IN_ALL: (N_("%(number)s of %(out_of)s left"),),
    Remark.LAST_IN_STOCK: (N_("That was the last in stock"),),
    Remark.TOO_FEW: (N_("Only %(number)s left"),),
    Remark.TO_COLLECT: (N_("Ready to collect"),),
    Remark.HANDED_OVER: (N_("Hand over %(number)s"),),
    Remark.ON_LOAN: (N_("Has %(number)s out, due at %(time)s"),),
    Remark.OVERDUE: (N_("Has %(number)s out, overdue since %(time)s"),),
    Remark.RETURNED: (N_("Returned, %(number)s still out"), N_("Returned")),
    Remark.RETURNED_LATE: (N_("Returned late, %(number)s still out"), N_("Returned late")),
    Remark.UNIT_LOST: (N_("%(text)s is marked as lost"),),
    Remark.UNIT_DAMAGED: (N_("%(text)s is marked as damaged"),),
    Remark.UNIT_ALREADY_THEIRS: (N_("They already have %(text)s"),),
    Remark.WHICH_ITEM: (N_("Several items have the number %(text)s. Choose one"),),
    Remark.OVERRIDDEN: (N_("Allowed by a supervisor. Still needs: %(text)s"), N_("Allowed by a supervisor")),
    Remark.NOTHING_BOOKED: (N_("No loan was ended"),),
    Remark.GRANTED_OFFLINE: (N_("Granted by the device while offline"),),
    Remark.REFUSED_OFFLINE: (N_("Refused by the device while offline"),),
}

# The large word of an answer. `text` is what changes hands.
HEADLINES: dict[str, tuple[str, ...]] = {
    "headline_in": (N_("IN + %(text)s"), N_("IN")),
    "headline_out": (N_("OUT"),),
    "headline_give": (N_("YES"),),
    "headline_give_some": (N_("%(text)s only"), N_("YES")),
    "headline_take_back": (N_("Take back %(text)s"), N_("YES")),
    "headline_info": (N_("INFO"),),
    "headline_no": (N_("NO"),),
}

WORDINGS = NOTES | HEADLINES
