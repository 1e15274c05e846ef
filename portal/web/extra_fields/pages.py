"""The list of extra fields, defining one, and folding its stray spellings."""

import re
from collections import Counter
from contextlib import suppress
from difflib import SequenceMatcher
from typing import Any

from flask import flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from pydantic import Field

from portal.accounts.permissions import Permission
from portal.core.fields import MAX_NAME, Fields, Line, Note, tidy_line
from portal.core.i18n.folding import fold
from portal.core.i18n.translation import _, ngettext
from portal.core.validation import validate
from portal.engine.field_values import value_text
from portal.extra_fields import definitions
from portal.extra_fields.definitions import MAX_OPTIONS, DefinitionFields, Options
from portal.extra_fields.models import ExtraField, ValueType
from portal.extra_fields.values import Definition
from portal.festivals.models import Festival
from portal.participants import extra_values
from portal.participants.extra_values import Usage
from portal.scanning.models import Checkpoint
from portal.web.kit.access import pages, requires
from portal.web.kit.editors import delete_and_return
from portal.web.kit.forms import Form, unflatten

blueprint = pages("extra_fields")
_MOST_STRAYS = 100  # On the page at once.
_MOST_OPTIONS_GUESSED = 25


class _Renaming(Fields):
    was: Note = None
    name: Line = None


class RenamingsFields(Fields):
    """A row for each option, or for each stray spelling, with what it is to be."""

    rows: list[_Renaming] = Field(default_factory=list, max_length=MAX_OPTIONS)
    new_options: Options = Field(default_factory=list)

    def meanings(self) -> dict[str, str]:
        return {row.was: row.name for row in self.rows if row.was and row.name}


@blueprint.get("/extra-fields")
@requires(Permission.MANAGE_PEOPLE)
def index(festival: Festival) -> ResponseReturnValue:
    defined, used = definitions.of_festival(festival), extra_values.usage(festival)
    return render_template(
        "extra_fields/index.html",
        defined=defined,
        people={title: sum(people for _value, people in values) for title, values in used.items()},
        strays={each.id: len(extra_values.strays(each, used.get(each.label, []))) for each in defined},
        free={title: used[title][:4] for title in sorted(used, key=fold) if not defined.find(title)},
        checkpoints={each.id: each.name for each in Checkpoint.all_of(festival.id)},
    )


@blueprint.route("/extra-fields/new", methods=["GET", "POST"])
@blueprint.route("/extra-fields/<int:id>/edit", methods=["GET", "POST"])
@requires(Permission.MANAGE_PEOPLE)
def edit(festival: Festival, id: int | None = None) -> ResponseReturnValue:
    get = ExtraField.get_locked if request.method == "POST" else ExtraField.get
    record = None if id is None else get(festival.id, id)
    current = DefinitionFields.model_validate(record) if record else None
    form = Form(DefinitionFields, current, _start(festival, record))
    if form.submitted:
        with form.catching():
            entered = unflatten(form.values)
            listed = validate(RenamingsFields, entered)
            is_choice = form.value("field_type") == ValueType.CHOICE
            options = [*(row.name for row in listed.rows if row.name), *listed.new_options] if is_choice else []
            renamed = {was: name for was, name in listed.meanings().items() if was != name}
            saved = definitions.save(festival, form.read(entered | {"options": options}), record, renamed)
            flash(_("Saved."))
            has_strays = bool(_strays(festival, definitions.as_definition(saved)))
            return redirect(url_for(".fold_spellings", id=saved.id) if has_strays else url_for(".index"))
    rows = sum(f"rows.{n}.was" in form.values for n in range(MAX_OPTIONS))
    shown = {"record": record, "rows": rows, "checkpoints": Checkpoint.all_of(festival.id, Checkpoint.name)}
    return render_template("extra_fields/edit.html", form=form, **shown), form.status


@blueprint.route("/extra-fields/<int:id>/spellings", methods=["GET", "POST"])
@requires(Permission.MANAGE_PEOPLE)
def fold_spellings(festival: Festival, id: int) -> ResponseReturnValue:
    form = Form(RenamingsFields)
    if form.submitted:
        with form.catching():
            record, meanings = ExtraField.get_locked(festival.id, id), form.read().meanings()
            if meanings:
                definitions.fold(festival, record, meanings)
            flash(ngettext("%(num)d spelling folded.", "%(num)d spellings folded.", len(meanings)))
            return redirect(url_for(".index"))
    definition = definitions.as_definition(ExtraField.get(festival.id, id))
    strays = _strays(festival, definition)
    shown = strays.most_common(_MOST_STRAYS)
    typed = {form.value(f"rows.{n}.was"): form.value(f"rows.{n}.name") for n in range(_MOST_STRAYS)}
    rows = [{"was": text, "name": typed.get(text, _likely(definition, text))} for text, _people in shown]
    again = Form(RenamingsFields, suggested={"rows": rows}, submitted=False)
    again.problem, again.errors = form.problem, form.errors
    context = {"definition": definition, "strays": shown, "more": len(strays) - len(shown)}
    return render_template("extra_fields/spellings.html", form=again, **context), form.status


@blueprint.post("/extra-fields/<int:id>/delete")
@requires(Permission.MANAGE_PEOPLE)
def delete(festival: Festival, id: int) -> ResponseReturnValue:
    return delete_and_return(lambda: definitions.delete(ExtraField.get_to_delete(festival.id, id)), url_for(".index"))


def _start(festival: Festival, record: ExtraField | None) -> dict[str, Any]:
    """A field that people have already is offered as what its values look like."""
    label = record.label if record else tidy_line(request.args.get("label", ""))[:MAX_NAME]
    if record and record.field_type is ValueType.CHOICE:
        return {"rows": [{"was": option, "name": option} for option in record.options]}
    used = extra_values.usage(festival, [label]).get(label, []) if label else []
    options = _options_in(used)
    start = {"label": label, "new_options": "\n".join(options)}
    if record or not used:
        return start
    people, is_list = sum(people for _value, people in used), any(isinstance(value, list) for value, _n in used)
    for kind in (ValueType.NUMBER, ValueType.BOOLEAN, ValueType.DATE):
        if all(_reads_as(kind, value) for value, _people in used):
            return start | {"field_type": kind}
    is_choice = options and (is_list or len(options) * 2 <= people)
    return start | {"field_type": ValueType.CHOICE if is_choice else ValueType.TEXT, "multiple": is_list}


def _reads_as(kind: ValueType, value: Any) -> bool:
    with suppress(ValueError):
        read = Definition(0, "", kind).read(value)
        return kind is not ValueType.NUMBER or value_text(read) == value_text(value)  # 00123 and +47… are no numbers.
    return False


def _options_in(used: Usage) -> list[str]:
    """Leaves out a dash, and slips of a commoner spelling. Those come up as stray spellings after saving."""
    spellings: dict[str, str] = {}
    people: Counter[str] = Counter()
    for value, count in used:
        for text in (tidy_line(value_text(each)) for each in (value if isinstance(value, list) else [value]) if each):
            people[spellings.setdefault(text.casefold(), text)] += count
    if len(people) > _MOST_OPTIONS_GUESSED or any(len(text) > MAX_NAME for text in people):
        return []
    options: list[str] = []
    for text, count in people.most_common():
        meant = (each for each in options if _words(each) == _words(text) or people[each] >= 4 * count)
        if text.strip("-–—?") and not any(_is_a_slip(text, each) for each in meant):
            options.append(text)
    return options


def _strays(festival: Festival, definition: Definition) -> Counter[str]:
    """A renaming may still be on its way through a long list, so the former labels count too."""
    used = extra_values.usage(festival, [definition.label, *definition.former_labels])
    return extra_values.strays(definition, [each for values in used.values() for each in values])


def _likely(definition: Definition, text: str) -> str | None:
    close = [option for option in definition.options if _is_a_slip(text, option)]
    return close[0] if len(close) == 1 else None


def _is_a_slip(text: str, option: str) -> bool:
    """Compares word by word, as "Camping B" is no slip of "Camping A". Sizes and the like are too short to tell."""
    written, meant = _words(text), _words(option)
    if len(written) != len(meant):
        return "".join(written) == "".join(meant) and "".join(meant).isalpha()
    return all(
        one == other or (len(one) > 3 and one.isalpha() and SequenceMatcher(None, one, other).ratio() >= 0.85)
        for one, other in zip(written, meant, strict=True)
    )


def _words(text: str) -> list[str]:
    return re.split(r"\s+|(?<=[^\W\d])[-_](?=[^\W\d])", fold(text))
