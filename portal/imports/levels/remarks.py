"""What a migration says beside its counts: how it read the files, and what it does that nobody asked for in words."""

from collections.abc import Iterator, Sequence
from itertools import chain, islice

from portal.core.i18n.translation import _
from portal.festivals.models import Festival
from portal.imports.levels.models import Kind
from portal.imports.levels.planning import Plan
from portal.imports.levels.sheets import Sheet, Source
from portal.participants import blocks

_MOST_ON_ROWS = 100


def remarks_on(festival: Festival, plan: Plan, sources: Sequence[Source]) -> list[str]:
    former = plan.former
    remarks = [remark for sheet in former.sheets for remark in _on_sheet(sheet)]
    remarks += [
        _("%(file)s has no rows, and changes nothing.", file=source.name)
        for source in sources
        if not any(sheet.name.startswith(source.name) for sheet in former.sheets)
    ]
    if former.levels and not any(sheet.kind is Kind.LEVELS for sheet in former.sheets):
        names = ", ".join(level.name for level in former.levels.values())
        remarks.append(
            _("No table has the levels, so each of these opens a zone of its own name: %(names)s.", names=names)
        )
    skipped = (
        _("%(place)s is skipped: %(why)s", place=sheet.place(each.row), why=each.message)
        for sheet in former.sheets
        for each in sheet.skipped
    )
    on_rows = list(
        islice(chain(_on_transfers(plan), _on_blocks(festival, plan), skipped, former.remarks), _MOST_ON_ROWS + 1)
    )
    return (
        remarks
        + on_rows[:_MOST_ON_ROWS]
        + [_("There are more remarks than can be shown here.")] * bool(on_rows[_MOST_ON_ROWS:])
    )


def _on_sheet(sheet: Sheet) -> Iterator[str]:
    if sheet.kind is None:
        yield _("%(file)s is left out.", file=sheet.name)
        return
    read = _("%(file)s: read as %(kind)s.", file=sheet.name, kind=sheet.kind)
    yield f"{read} {_('Left out: %(columns)s.', columns=', '.join(sheet.left_out))}" if sheet.left_out else read


def _on_transfers(plan: Plan) -> Iterator[str]:
    for each in plan.transfers.values():
        names = {"name": each.name, "former": each.former_name}
        if each.is_doubtful:
            yield _("The code of %(name)s stays with another %(former)s here. Merge them if they are one.", **names)
        elif each.former_stays:
            yield _("%(name)s gets the code that %(former)s had.", **names)
        else:
            yield _("%(name)s gets the code that %(former)s had, who is cancelled.", **names)


def _on_blocks(festival: Festival, plan: Plan) -> Iterator[str]:
    new = [plan.former.people[key].details for key in plan.changes[Kind.PEOPLE].new]
    for details, match in zip(new, blocks.screen_many(festival, new), strict=True):
        if match and match.by_both:
            yield f"{details['name']}: {_('Blocked: has the name and a contact of someone who is blocked.')}"
        elif match:
            yield f"{details['name']}: {_('Flagged: has the name or a contact of someone who is blocked.')}"
