"""What an import can be unsure of about a person, and the answers that it is given."""

import re
from enum import StrEnum
from typing import Any, NamedTuple

from pydantic import Field, field_validator

from portal.core.fields import Id
from portal.core.i18n.translation import N_, _
from portal.engine.identity.matching import Answer, Question
from portal.imports.people.reading import ListOptions
from portal.participants.fields import ChoosesType

DELETED, CANCELLED = "deleted", "cancelled"


class Decision(StrEnum):
    SAME = Answer.SAME.value
    ANOTHER = Answer.ANOTHER.value
    REPLACEMENT = Answer.REPLACEMENT.value
    LEAVE = "leave"
    BRING_BACK = "bring_back"


class Doubt(NamedTuple):
    """A kind of doubt in words. `usual` is what happens without an answer, or None if the rows are then refused."""

    text: str
    choices: dict[Decision, str]
    usual: Decision | None


_CORRECTION, _REPLACEMENT = N_("A correction: the same person"), N_("A replacement: takes over their place")
DOUBTS = {
    Question.ID_TAKEN.value: Doubt(
        N_("These rows have the id of someone listed, under another name."),
        {
            Decision.ANOTHER: N_("Another person: both stay"),
            Decision.SAME: _CORRECTION,
            Decision.REPLACEMENT: _REPLACEMENT,
        },
        None,
    ),
    Question.RENAMED.value: Doubt(
        N_("These rows have the id or code and a contact of someone listed, under another name."),
        {Decision.SAME: _CORRECTION, Decision.REPLACEMENT: _REPLACEMENT},
        Decision.SAME,
    ),
    Question.LOOKALIKE.value: Doubt(
        N_("These rows look like someone else, and nothing shows whether they are."),
        {Decision.ANOTHER: N_("Another person: both stay"), Decision.SAME: N_("The same person")},
        Decision.ANOTHER,
    ),
    CANCELLED: Doubt(
        N_("These rows are people who have been cancelled here."),
        {Decision.LEAVE: N_("They stay cancelled"), Decision.BRING_BACK: N_("Reinstate them")},
        Decision.LEAVE,
    ),
    DELETED: Doubt(
        N_("These rows are people who have been deleted here."),
        {Decision.LEAVE: N_("They stay deleted"), Decision.BRING_BACK: N_("Add them again")},
        Decision.LEAVE,
    ),
}


class ImportOptions(ListOptions, ChoosesType):
    crowd_type_id: Id | None = Field(None, description="For new people whose row names no type and no crowd type.")
    decisions: dict[str, Decision] = Field(
        default_factory=dict,
        description="Answers to what is `unsure`: for all rows of a kind (`id_taken`), or for one (`id_taken:12`).",
    )

    @field_validator("decisions", mode="before")
    @classmethod
    def _without_blanks(cls, given: Any) -> Any:
        return {key: value for key, value in given.items() if value} if isinstance(given, dict) else given

    @field_validator("decisions")
    @classmethod
    def _fitting(cls, decisions: dict[str, Decision]) -> dict[str, Decision]:
        for key, decision in decisions.items():
            doubt = DOUBTS.get(re.sub(r":[1-9][0-9]*$", "", key))
            if doubt is None:
                raise ValueError(_("“%(key)s” is none of %(kinds)s.", key=key[:40], kinds=", ".join(DOUBTS)))
            if decision not in doubt.choices:
                raise ValueError(
                    _("Answer “%(key)s” with %(choices)s.", key=key[:40], choices=", ".join(doubt.choices))
                )
        return decisions

    def decision(self, kind: str, row: int) -> Decision | None:
        return self.decisions.get(f"{kind}:{row}") or self.decisions.get(kind)


def choices_for(kind: str) -> dict[str, str]:
    """Returns the words for each answer to a kind of doubt. The one that holds without an answer has the key ""."""
    doubt = DOUBTS[kind]
    words = {decision.value: _(text) for decision, text in doubt.choices.items()}
    return {"": words[doubt.usual] if doubt.usual else _("Not decided: refused"), **words}
