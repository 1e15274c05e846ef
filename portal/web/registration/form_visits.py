"""Who is at a public form: what their link or sign-in proves, and what their browser remembers.

A form works without cookies, as it must in another site's frame. What a cookie would remember then goes from page to
page, signed, as `visit`.
"""

import secrets
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

from flask import current_app, request, session, url_for
from flask_login import current_user
from flask_wtf.csrf import validate_csrf
from itsdangerous import BadData, URLSafeTimedSerializer

from portal.core import audit, clock
from portal.core.security.clients import limits_on
from portal.core.security.keys import current_keys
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
_REMEMBERED, _CARRIED_SECONDS = 30, 14 * 86_400
_MEMORY = ("browser", "submissions", "applicant")


@dataclass
class Visit:
    festival: Festival
    form: RegistrationForm
    key: str | None  # From a mailed link, if that is still good.
    sender: Sender
    is_embedded: bool

    @classmethod
    def open(cls, slug: str) -> "Visit":
        limits = _POSTS if request.method == "POST" else _PAGES
        count_attempt(limits_on(f"apply {request.method}", request.remote_addr or "", *limits))
        festival, form = forms.open_publicly(slug)
        read_only.enter(festival)
        audit.acting(audit.Author(audit.Door.LINK, None, "forms", form.id))
        key = request.args.get("key")
        linked = who_applies.address_behind(festival, form, key) if key else None
        is_embedded = "embed" in request.args or request.headers.get("Sec-Fetch-Dest") == "iframe"
        proved = linked or (None if is_embedded else _signed_in_address(festival))
        memory = _carried(slug) if is_embedded or "browser" not in session else {}
        memory = memory or {name: session[name] for name in _MEMORY if name in session}
        browser = memory.get("browser") or secrets.token_hex(16)
        session.setdefault("browser", browser)
        slug_typed, typed = memory.get("applicant", (None, None))
        email = proved or (typed if slug_typed == slug else None)
        sender = Sender(email, proved is not None, tuple(memory.get("submissions", ())), browser)
        return cls(festival, form, key if linked else None, sender, is_embedded)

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
        ids = [*self.sender.submission_ids, submission.id][-_REMEMBERED:]
        session["submissions"], session["applicant"] = ids, (self.form.slug, submission.email)
        email = self.sender.email if self.sender.proved else submission.email
        self.sender = replace(self.sender, email=email, submission_ids=tuple(ids))

    def carried(self) -> str:
        """Returns what the next page must be sent if no cookie reaches it."""
        sender, slug = self.sender, self.form.slug
        typed = None if sender.proved else sender.email
        return _signer(slug).dumps(
            dict(zip(_MEMORY, (sender.browser, sender.submission_ids, (slug, typed)), strict=True))
        )

    def url(self, endpoint: str = "apply.form", **values: Any) -> str:
        """Returns a page of this visit. Its address holds the visit only where that is needed, as it may be shared."""
        has_cookie = current_app.config["SESSION_COOKIE_NAME"] in request.cookies
        carries = self.sender.submission_ids and (self.is_embedded or not has_cookie)
        kept: dict[str, Any] = {
            "embed": 1 if self.is_embedded else None,
            "lang": request.args.get("lang"),
            "key": self.key,
        }
        kept["visit"] = self.carried() if carries else None
        return url_for(endpoint, slug=self.form.slug, **kept | values)


def _signer(slug: str) -> URLSafeTimedSerializer:
    return URLSafeTimedSerializer(current_keys().derive("form visits"), slug)


def _carried(slug: str) -> dict[str, Any]:
    with suppress(BadData):
        return dict(_signer(slug).loads(request.form.get("visit") or request.args.get("visit", ""), _CARRIED_SECONDS))
    return {}


def _signed_in_address(festival: Festival) -> str | None:
    """Only an account that this organisation set up counts, since another could have given it any address."""
    if not current_user.is_authenticated:
        return None
    if request.method == "POST":  # These pages take a form without a token, but not as someone who is signed in.
        try:
            validate_csrf(request.form.get("csrf_token"))
        except ValueError:
            return None
    organisations = {each.organisation_id for _person, each in accounts.people_of(current_user)}
    is_known = festival.organisation_id in organisations or who_applies.is_staff(festival, current_user.email)
    return str(current_user.email) if is_known else None
