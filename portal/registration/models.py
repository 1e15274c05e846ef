"""Forms and their responses, and what their conditions read: invitations, members, tiers and questionnaires."""

import secrets
from datetime import datetime
from enum import StrEnum, auto
from typing import Any, Self

from sqlalchemy import JSON, ForeignKey, Index, UniqueConstraint
from sqlalchemy.orm import Mapped, mapped_column

from portal.core.audit.tables import Audited
from portal.core.db.database import NEVER_REUSE_IDS, Json, Model, Record
from portal.core.i18n.languages import current_language
from portal.core.i18n.translation import N_
from portal.core.problems import not_found
from portal.core.security.secret_links import SecretLink
from portal.engine.eligibility import Visibility
from portal.engine.enums import ParticipantType
from portal.festivals.records import FestivalRecord


class FormStatus(StrEnum):
    DRAFT = auto()
    OPEN = auto()
    CLOSED = auto()


class ResponseStatus(StrEnum):
    UNCONFIRMED = auto()  # Typed with an address that was already known. It counts once the mailed link is used.
    PENDING = auto()
    ACCEPTED = auto()
    REJECTED = auto()
    WAITLISTED = auto()
    OFFERED = auto()
    LAPSED = auto()
    WITHDRAWN = auto()


ERASED_DOMAIN = "@erased.invalid"
HOLDS_A_PLACE = (ResponseStatus.PENDING, ResponseStatus.ACCEPTED, ResponseStatus.OFFERED)
MAY_APPLY_AGAIN = (ResponseStatus.LAPSED, ResponseStatus.WITHDRAWN)


class InvitationStatus(StrEnum):
    REQUESTED = auto()
    OPEN = auto()
    USED = auto()


class MemberStatus(StrEnum):
    APPLIED = auto()
    ACTIVE = auto()


class Scoring(StrEnum):
    AUTOMATIC = auto()
    MANUAL = auto()


class Mark(StrEnum):
    PENDING = auto()
    PASSED = auto()
    FAILED = auto()


class RegistrationForm(FestivalRecord):
    __tablename__ = "forms"
    api_path = "forms"
    __table_args__ = (Index(None, "festival_id"), NEVER_REUSE_IDS)
    __audit__ = Audited(
        N_("Form"),
        {
            "slug": N_("Secret link"),
            "introduction": N_("Introduction"),
            "visibility": N_("Who can apply"),
            "deadline": N_("Deadline"),
            "capacity": N_("Capacity"),
            "waitlist": N_("Waiting list"),
            "auto_accept": N_("Accepts at once"),
            "for_volunteers": N_("Can claim shifts"),
            "participant_type": N_("Type"),
            "crowd_type_id": N_("Crowd type"),
            "embed_origins": N_("Sites that may embed it"),
            "wording": N_("Wording"),
            "questions": N_("Questions"),
        },
        as_author=N_("Applicant at “%(name)s”"),
    )

    slug: Mapped[str] = mapped_column(unique=True, default=lambda: secrets.token_hex(8))
    name: Mapped[str]
    introduction: Mapped[str | None]
    status: Mapped[FormStatus]
    visibility: Mapped[Visibility]
    deadline: Mapped[datetime | None]
    capacity: Mapped[int | None]
    waitlist: Mapped[bool]
    auto_accept: Mapped[bool]
    for_volunteers: Mapped[bool | None]  # None leaves it to `volunteers.py`.
    participant_type: Mapped[ParticipantType]
    group_id: Mapped[int] = mapped_column(ForeignKey("groups.id"))
    questions: Mapped[list[dict[str, Any]]] = mapped_column(Json)
    crowd_type_id: Mapped[int | None] = mapped_column(ForeignKey("groups.id"))
    group_ids: Mapped[list[int]] = mapped_column(Json, server_default="[]")  # Joined besides the form's own group.
    embed_origins: Mapped[list[str]] = mapped_column(Json, server_default="[]")
    wording: Mapped[dict[str, Any]] = mapped_column(server_default="{}")


class QuestionTemplate(Record):
    """A question or a section that an organisation keeps for its forms."""

    __tablename__ = "question_templates"
    __table_args__ = (UniqueConstraint("organisation_id", "name"), NEVER_REUSE_IDS)
    __audit__ = Audited(N_("Question template"), {"questions": N_("Questions")}, of_the_organisation=True)

    organisation_id: Mapped[int] = mapped_column(ForeignKey("organisations.id"))
    name: Mapped[str]
    questions: Mapped[list[dict[str, Any]]] = mapped_column(Json)


class FormRecord(FestivalRecord):
    __abstract__ = True

    form_id: Mapped[int] = mapped_column(ForeignKey("forms.id", ondelete="CASCADE"), index=True)

    @classmethod
    def of_form(cls, form: RegistrationForm, record_id: int) -> Self:
        record = cls.get(form.festival_id, record_id)
        if record.form_id != form.id:
            raise not_found()
        return record


class Tier(FormRecord):
    __tablename__ = "form_tiers"
    api_path = "form-tiers"
    __table_args__ = NEVER_REUSE_IDS
    __audit__ = Audited(N_("Form tier"), {"places": N_("Places"), "opens_at": N_("Opens"), "closes_at": N_("Closes")})

    name: Mapped[str]
    places: Mapped[int | None]
    opens_at: Mapped[datetime | None]
    closes_at: Mapped[datetime | None]


class Response(SecretLink, FormRecord):
    __tablename__ = "form_responses"
    __table_args__ = (
        Index(None, "form_id", "status", "tier_id"),
        NEVER_REUSE_IDS,
    )
    __audit__ = Audited(
        N_("Application"),
        {
            "photo": N_("Photo"),
            "applied_at": N_("Applied"),
            "offered_until": N_("Held until"),
            "tier_id": N_("Tier"),
            "proved": N_("Address confirmed"),
        },
        left_out={"browser", "made_participant", "language", "changes", "documents", "placement"},
        precedes_participant=True,
    )

    name: Mapped[str]
    email: Mapped[str] = mapped_column(index=True)  # In lower case, as in every table here.
    phone: Mapped[str | None]
    answers: Mapped[dict[str, Any]]
    photo: Mapped[str | None]  # Until a participant takes it over.
    # The `phone` and `answers` that were sent after it was accepted, until they are reviewed. A new photo waits above.
    changes: Mapped[dict[str, Any] | None] = mapped_column(JSON(none_as_null=True))
    documents: Mapped[dict[str, Any] | None]  # The id of each, by its question's key. `changes` has its own.
    placement: Mapped[dict[str, Any] | None]  # What was chosen on accepting it, and what that changed.
    status: Mapped[ResponseStatus]
    applied_at: Mapped[datetime]  # The order of the waitlist.
    offered_until: Mapped[datetime | None]
    tier_id: Mapped[int | None] = mapped_column(ForeignKey("form_tiers.id", ondelete="SET NULL"))
    proved: Mapped[bool]  # Whether the sender is known to own the address.
    browser: Mapped[str | None]  # Tells a second press of the button from a stranger's guess.
    participant_id: Mapped[int | None] = mapped_column(ForeignKey("participants.id"), index=True)
    made_participant: Mapped[bool] = mapped_column(default=False)
    language: Mapped[str | None] = mapped_column(default=current_language)  # In which it was filled in.

    @property
    def awaits_proof(self) -> bool:
        """Tells whether its answers are held back from a person who was already known."""
        is_linked = self.participant_id is not None and not self.made_participant
        return self.status is ResponseStatus.UNCONFIRMED or (is_linked and not self.proved)


class Invitation(SecretLink, FormRecord):
    __tablename__ = "form_invitations"
    __table_args__ = (UniqueConstraint("form_id", "email"), NEVER_REUSE_IDS)
    __audit__ = Audited(N_("Invitation to a form"))

    email: Mapped[str]
    name: Mapped[str | None]
    message: Mapped[str | None]
    status: Mapped[InvitationStatus]


class Member(SecretLink, Record):
    """Of the organisation as an association. Its staff have a `Membership`."""

    __tablename__ = "members"
    __table_args__ = (UniqueConstraint("organisation_id", "email"), NEVER_REUSE_IDS)
    __audit__ = Audited(N_("Member"), of_the_organisation=True)

    organisation_id: Mapped[int] = mapped_column(ForeignKey("organisations.id"))
    email: Mapped[str]
    name: Mapped[str | None]
    message: Mapped[str | None]
    status: Mapped[MemberStatus]
    form_id: Mapped[int | None] = mapped_column(ForeignKey("forms.id", ondelete="SET NULL"))  # Where they applied.


class Questionnaire(FormRecord):
    __tablename__ = "questionnaires"
    api_path = "questionnaires"
    __table_args__ = NEVER_REUSE_IDS
    __audit__ = Audited(
        N_("Questionnaire"),
        {
            "introduction": N_("Introduction"),
            "scoring": N_("Marking"),
            "pass_mark": N_("Pass mark"),
            "max_attempts": N_("Most attempts"),
            "questions": N_("Questions"),
        },
    )

    name: Mapped[str]
    introduction: Mapped[str | None]
    scoring: Mapped[Scoring]
    pass_mark: Mapped[int]
    max_attempts: Mapped[int]
    questions: Mapped[list[dict[str, Any]]] = mapped_column(Json)


class Submission(SecretLink, FestivalRecord):
    __tablename__ = "questionnaire_submissions"
    __table_args__ = (Index(None, "questionnaire_id", "email"), NEVER_REUSE_IDS)
    __audit__ = Audited(
        N_("Questionnaire answers"),
        {"questionnaire_id": N_("Questionnaire"), "proved": N_("Address confirmed"), "score": N_("Score")},
    )

    questionnaire_id: Mapped[int] = mapped_column(ForeignKey("questionnaires.id", ondelete="CASCADE"))
    email: Mapped[str]
    proved: Mapped[bool]
    answers: Mapped[dict[str, Any]]
    score: Mapped[int | None]
    status: Mapped[Mark]


class SectionPreference(Model):
    __tablename__ = "section_preferences"
    __audit__ = Audited(N_("Preferred team"), {"priority": N_("Priority")})

    participant_id: Mapped[int] = mapped_column(ForeignKey("participants.id"), primary_key=True)
    section_id: Mapped[int] = mapped_column(ForeignKey("groups.id", ondelete="CASCADE"), primary_key=True, index=True)
    priority: Mapped[int]  # 1 is the first choice.


class Availability(Model):
    __tablename__ = "availabilities"
    __audit__ = Audited(N_("Availability"))

    participant_id: Mapped[int] = mapped_column(ForeignKey("participants.id"), primary_key=True)
    starts_at: Mapped[datetime] = mapped_column(primary_key=True)
    ends_at: Mapped[datetime]
