"""Writes docs/wiring.md from the features' declarations and the first paragraph of each function's docstring."""

import inspect
import sys
from pathlib import Path

from portal.accounts.team import CheckpointCheck, SectionCheck
from portal.app import features
from portal.core.db.database import DatabaseHook
from portal.core.db.work import Evaluator
from portal.core.outbox.running import JobKind, Periodic
from portal.core.wiring import Listener, declared
from portal.festivals import records
from portal.festivals.checks import OutlookCheck, ToDoCheck
from portal.festivals.copying import CopyStep
from portal.festivals.records import DeleteCheck, OnDelete, SoftDeleted
from portal.festivals.status import StatusPrerequisite
from portal.messaging.notices import LanguageSource
from portal.participants.cancelling import cancel_many, reinstate_many
from portal.participants.groups import BeforeGroupChange, GroupsNeeded
from portal.participants.lifecycle import BeforeMerge, MadeByLinks, OnCancel, OnMerge, OnReinstate, OnReplace
from portal.participants.merging import merge
from portal.participants.personal import Aliases, PersonalRows, Traces
from portal.participants.replacing import replace
from portal.programme.sub_events import ActiveAt

PATH = Path(__file__).parents[2] / "docs" / "wiring.md"

INTRODUCTION = """\
# What happens when

Features add to each other's work by declaring functions in their `feature.py`. This page lists those functions by
occasion, in the order in which they run. Names are relative to `portal`.

`scripts/describe-wiring` writes the page from the code, and a test fails when it is out of date.
[The architecture](architecture.md#wiring) explains the mechanism."""

DELETING = """\
Each use case below calls `festivals.records.delete`, which runs the numbered steps. It then removes the row, or only
hides it if the scan log can refer to it (`SoftDeleted`). All of it is one transaction, so a refusal leaves everything
as it was. The deletion is listed for programs that ask the API what has changed. A step can
[send a signal](#a-signal-is-sent). Deleting a kind of record that is not named here runs no declared step."""


def name_of(function):
    return f"`{function.__module__.removeprefix('portal.')}.{function.__name__}`"


def summary_of(function):
    if not (docstring := inspect.getdoc(function)):
        raise ValueError(f"{name_of(function)} is declared in a feature.py, so it needs a docstring for {PATH.name}.")
    return " ".join(docstring.split("\n\n")[0].split())


def told(function):
    return f"{summary_of(function)} ({name_of(function)})"


def numbered(declarations):
    return "\n".join(f"{number}. {told(each.run)}" for number, each in enumerate(declarations, 1))


def table(titles, rows):
    return "\n".join(f"| {' | '.join(row)} |" for row in (titles, ["---"] * len(titles), *rows))


def use_case_that_deletes(model):
    package = model.__module__.rpartition(".")[0]
    modules = (module for name, module in sys.modules.items() if name.startswith(f"{package}."))
    functions = (getattr(module, "delete", None) for module in modules)
    own = {each for each in functions if inspect.isfunction(each) and model in each.__annotations__.values()}
    [found] = own or {records.delete}
    return found


def deleting():
    yield from ("## A record is deleted", DELETING)
    steps = [*declared(DeleteCheck), *declared(OnDelete)]
    for model in dict.fromkeys(step.model for step in [*declared(OnDelete), *steps]):
        use_case = use_case_that_deletes(model)
        yield f"### Deleting: {model.__name__.lower()}"
        yield f"{name_of(use_case)}: {inspect.getdoc(use_case)}"
        yield (
            "Its row is hidden after these steps:"
            if issubclass(model, SoftDeleted)
            else "Its row goes after these steps:"
        )
        yield numbered(step for step in steps if step.model is model)


def merging():
    yield from ("## Two people are merged", f"{name_of(merge)}: {summary_of(merge)}")
    yield from ("First, while each still has their own rows:", numbered(declared(BeforeMerge)))
    yield "Then it goes through these tables, and last [deletes](#deleting-participant) the duplicate."
    rows = (
        (", ".join(f"`{model.table().name}`" for model in each.models), summary_of(each.run))
        for each in declared(OnMerge)
    )
    yield table(("Table", "What a merge does"), rows)


def replacing_and_cancelling():
    for title, use_case, kind in (
        ("A person is replaced", replace, OnReplace),
        ("A person is cancelled", cancel_many, OnCancel),
        ("A person is reinstated", reinstate_many, OnReinstate),
    ):
        yield from (f"## {title}", f"{name_of(use_case)}: {summary_of(use_case)}", numbered(declared(kind)))


def erasing():
    yield "## A person is erased"
    yield "`privacy.erasing` first gathers what the person is known by. An export of their data does the same."
    yield numbered(declared(Aliases))
    yield "Then it searches for copies that no column leads to."
    yield numbered(declared(Traces))
    yield "Then it goes through their rows in these tables, and last blanks what the audit log holds about them."
    parts = sorted(declared(PersonalRows), key=lambda part: not part.has_strangers)
    rows = ((f"`{part.table.name}`", part.model.__module__.split(".")[1], summary_of(part.erase)) for part in parts)
    yield table(("Table", "Feature", "What an erasure does"), rows)


def copying():
    yield from ("## A festival is copied", numbered(declared(CopyStep)))
    yield from ("These say which further groups the copy needs.", numbered(declared(GroupsNeeded)))


def signals():
    yield "## A signal is sent"
    for signal in dict.fromkeys(each.signal for each in declared(Listener)):
        yield f"### {signal.meaning}"
        yield numbered(each for each in declared(Listener) if each.signal is signal)


def background_work():
    yield "## A job runs"
    jobs = ((f"`{kind.name}`", told(kind.run)) for kind in declared(JobKind))
    yield table(("Kind", "What it does"), jobs)
    yield "## Time passes"
    periodic = ((f"{each.every.total_seconds():.0f}", told(each.run)) for each in declared(Periodic))
    yield table(("Seconds between runs", "What each worker does"), periodic)


def writing():
    yield "## Anything is written"
    hooks = ((f"`{hook.event}`", told(hook.run)) for hook in declared(DatabaseHook))
    yield table(("SQLAlchemy's event", "What runs"), hooks)


def questions():
    yield "## A lower layer asks a higher one"
    kinds = (Evaluator, SectionCheck, CheckpointCheck, StatusPrerequisite, LanguageSource, MadeByLinks)
    kinds += (BeforeGroupChange, ActiveAt)
    rows = ((name_of(kind), told(each.run)) for kind in kinds for each in declared(kind))
    yield table(("Who asks", "Who answers"), rows)


def checks():
    for title, kind in (("The overview is opened", ToDoCheck), ("The outlook looks at a day", OutlookCheck)):
        yield f"## {title}"
        yield table(("Kind", "What it checks"), ((f"`{each.kind}`", told(each.run)) for each in declared(kind)))


def page():
    features.install()
    sections = (
        deleting,
        merging,
        replacing_and_cancelling,
        erasing,
        copying,
        signals,
        background_work,
        writing,
        questions,
        checks,
    )
    return "\n\n".join([INTRODUCTION, *(block for section in sections for block in section())]) + "\n"


if __name__ == "__main__":
    PATH.write_text(page(), encoding="utf-8")
