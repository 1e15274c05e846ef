"""Gathers what a form's conditions read, and words their verdict."""

from datetime import datetime
from typing import NamedTuple

from portal.core.i18n.times import long_time
from portal.core.i18n.translation import _
from portal.engine import eligibility
from portal.engine.eligibility import Applicant, Intake, NextStep, Reason, Verdict
from portal.festivals.models import Festival
from portal.registration import invitations, members, places, questionnaires, who_applies
from portal.registration.models import InvitationStatus, MemberStatus, RegistrationForm
from portal.registration.who_applies import Sender


class Judgement(NamedTuple):
    eligible: bool
    reason: Reason | None
    message: str
    next_step: NextStep | None
    tier_id: int | None


def judge(
    festival: Festival, form: RegistrationForm, sender: Sender, now: datetime, is_blocked: bool = False
) -> Judgement:
    """Decides whether someone may apply. A block counts only if the sender's address is proved."""
    intake = places.intake_of(festival, form)
    verdict, tier = eligibility.judge(intake, _applicant(festival, form, sender, is_blocked), now), intake.tier_at(now)
    message = _message(festival, verdict, intake, now)
    return Judgement(verdict.eligible, verdict.reason, message, verdict.next_step, tier.id if tier else None)


def _applicant(festival: Festival, form: RegistrationForm, sender: Sender, is_blocked: bool) -> Applicant:
    standings = tuple(standing for _each, standing in questionnaires.standings(form, sender))
    if not (sender.proved and sender.email):
        return Applicant(questionnaires=standings)
    invitation, member = invitations.find(form, sender.email), members.find(festival.organisation_id, sender.email)
    return Applicant(
        is_blocked=is_blocked,
        is_staff=who_applies.is_staff(festival, sender.email),
        is_invited=invitation is not None and invitation.status is InvitationStatus.OPEN,
        is_member=member is not None and member.status is MemberStatus.ACTIVE,
        questionnaires=standings,
    )


def _message(festival: Festival, verdict: Verdict, intake: Intake, now: datetime) -> str:
    match verdict.reason:
        case None:
            return _("You can apply.")
        case Reason.BLOCKED:
            return _("We cannot take your application. Please contact the organisers.")
        case Reason.EVENT_NOT_OPEN:
            return _("This form is not open.") if now < intake.ends_at else _("The festival is over.")
        case Reason.RSVP_DEADLINE_PASSED:
            return _("The deadline has passed. You can still apply if the organisers invite you.")
        case Reason.INVITATION_REQUIRED:
            return _("This form is by invitation. If you have one, open the link in its mail.")
        case Reason.MEMBERSHIP_REQUIRED:
            return _("This form is for members. If you are one, we can mail you your link.")
        case Reason.QUESTIONNAIRE_INCOMPLETE if verdict.next_step:
            return _("There is a questionnaire to do before you apply.")
        case Reason.QUESTIONNAIRE_INCOMPLETE:
            return _("The organisers are marking your questionnaire. We will mail you the result.")
        case Reason.QUESTIONNAIRE_FAILED if verdict.next_step:
            return _("You did not pass the questionnaire, but you can try again.")
        case Reason.QUESTIONNAIRE_FAILED:
            return _("You did not pass the questionnaire, and have no attempts left.")
        case Reason.EVENT_FULL:
            return (
                _("All places are taken, but you can join the waitlist.")
                if verdict.next_step
                else _("All places are taken.")
            )
    if opens := min((tier.opens_at for tier in intake.tiers if tier.opens_at and tier.opens_at > now), default=None):
        return _("The next places open on %(time)s.", time=long_time(opens, festival.calendar))
    return _("The time to apply for a place is over.")
