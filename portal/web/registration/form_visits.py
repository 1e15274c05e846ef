"""Who is at a public form: what their link or sign-in proves, and what their browser remembers."""

import secrets
from dataclasses import dataclass, replace

from flask import request, session, url_for
from flask_login import current_user

from portal.core import audit, clock
from portal.core.security.clients import limits_on
from portal.core.security.rate_limits import count_attempt
from portal.festivals import read_only
from portal.festivals.models import Festival
from portal.registration import forms, judging, who_applies
from portal.registration.judging import Judgement
from portal.registration.models import RegistrationForm, Submission
from portal.registration.who_applies import Sender
from portal.volunteering import accounts

_PAGES, _POSTS = (1200, 6000), (150, 750)  # A minute, for a browser and for an address.
_MAILS_A_RECIPIENT, _MAIL_SECONDS = 10, 3600
_REMEMBERED = 30


@dataclass
class Visit:
    festival: Festival
    form: RegistrationForm
    key: str | None  # From a mailed link, if that is still good.
    sender: Sender

    @classmethod
    def open(cls, slug: str) -> "Visit":
        limits = _POSTS if request.method == "POST" else _PAGES
        count_attempt(limits_on(f"apply {request.method}", request.remote_addr or "", *limits))
        festival, form = forms.open_publicly(slug)
        read_only.enter(festival)
        audit.acting(audit.Author(audit.Door.LINK, None, "forms", form.id))
        key = request.args.get("key")
        linked = who_applies.address_behind(festival, form, key) if key else None
        proved = linked or _signed_in_address(festival)
        browser = session.setdefault("browser", secrets.token_hex(16))
        slug_typed, typed = session.get("applicant", (None, None))
        email = proved or (typed if slug_typed == slug else None)
        sender = Sender(email, proved is not None, tuple(session.get("submissions", ())), browser)
        return cls(festival, form, key if linked else None, sender)

    def as_typed(self, email: str) -> Sender:
        """Returns the sender with an address that they typed.

        Typing an address proves nothing. Each can cause only so much mail.
        """
        count_attempt({f"apply-mail:{self.form.id}:{email.lower()}": _MAILS_A_RECIPIENT}, _MAIL_SECONDS)
        return replace(
            self.sender, email=email.lower(), proved=self.sender.proved and email.lower() == self.sender.email
        )

    def judge(self) -> Judgement:
        return judging.judge(self.festival, self.form, self.sender, clock.now())

    def remember(self, submission: Submission) -> None:
        session["submissions"] = [*self.sender.submission_ids, submission.id][-_REMEMBERED:]
        session["applicant"] = (self.form.slug, submission.email)

    def url(self, endpoint: str = "apply.form") -> str:
        return url_for(endpoint, slug=self.form.slug, key=self.key)


def _signed_in_address(festival: Festival) -> str | None:
    """Only an account that this organisation set up counts, since another could have given it any address."""
    if not current_user.is_authenticated:
        return None
    organisations = {each.organisation_id for _person, each in accounts.people_of(current_user)}
    is_known = festival.organisation_id in organisations or who_applies.is_staff(festival, current_user.email)
    return str(current_user.email) if is_known else None
