"""Questions that fill a defined extra field, and so take their type and options from it."""

from collections.abc import Sequence

from portal.extra_fields.definitions import Change
from portal.extra_fields.models import ValueType
from portal.extra_fields.values import Definition, Definitions
from portal.questions.questions import FieldType, Question, with_options_renamed

_TYPES = {
    ValueType.TEXT: (FieldType.TEXT, FieldType.TEXTAREA),
    ValueType.CHOICE: (FieldType.SELECT, FieldType.RADIO),
    ValueType.DATE: (FieldType.DATE,),
    ValueType.NUMBER: (FieldType.NUMBER,),
    ValueType.BOOLEAN: (FieldType.BOOLEAN, FieldType.CONSENT),
}


def types_for(definition: Definition) -> tuple[FieldType, ...]:
    """Returns the types of question that can fill a field, with the usual one first."""
    return (FieldType.CHECKBOX, FieldType.MULTISELECT) if definition.multiple else _TYPES[definition.field_type]


def question_for(definition: Definition) -> Question:
    kind, options = types_for(definition)[0], list(definition.options)
    return Question(label=definition.label, field_key=definition.label, field_type=kind, options=options)


def matched(questions: Sequence[Question], defined: Definitions) -> list[Question]:
    """Gives each question the type and options of the field that it fills.

    What a condition rests on stays, since without it people would be asked what was never meant for them.
    """
    result, renamed = [], {}
    for question in questions:
        if definition := defined.find(question.field_key or ""):
            used = [each.depends_value or "" for each in questions if question.key and each.depends_on == question.key]
            renamed[question.key] = {text: definition.option_for(text) or text for text in used}
            if not (fitting := _fitted(question, definition, list(renamed[question.key].values()))):
                del renamed[question.key]
            result.append((fitting or question).model_copy(update={"field_key": definition.label}))
        else:
            result.append(question)
    return [with_options_renamed(each, renamed) for each in result]


def followed(questions: Sequence[Question], change: Change) -> list[Question]:
    """Returns the questions as they are after a change to a field. One that is called as the field was is renamed."""
    label, result = change.definition.label, []
    is_free = all(each.label.casefold() != label.casefold() for each in questions)
    for question in questions:
        renames = is_free and change.concerns(question.field_key) and question.label == question.field_key
        result.append(question.model_copy(update={"label": label}) if renames else question)
    return result if change.is_deleted else matched(result, Definitions([change.definition]))


def _fitted(question: Question, definition: Definition, needed: list[str]) -> Question | None:
    """Returns None if the answers that conditions need would be gone."""
    kinds = types_for(definition)
    options = list(dict.fromkeys([*definition.options, *needed])) if definition.options else []
    kind = question.field_type if question.field_type in kinds else kinds[0]
    fitted = question.model_copy(update={"field_type": kind, "options": options})
    return fitted if set(needed) <= set(fitted.fixed_answers) else None
