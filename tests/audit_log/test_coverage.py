"""Nothing can be left out of the log by forgetting it."""

import ast
from pathlib import Path

import pytest
from sqlalchemy import Column, MetaData, Table, Text

import portal
from portal.audit_log.vocabulary import COMMON_COLUMNS, SPREAD, SPREAD_AS_NAMED
from portal.core.audit.tables import audit_of, is_audited, logged_columns
from portal.core.audit.values import is_secret
from portal.core.db.database import Model
from portal.webhooks.models import Endpoint

pytestmark = [pytest.mark.usefixtures("app"), pytest.mark.sqlite_only]  # An application has imported every model.

# Modules that write an audited table past the session, and why the log need not hear of it.
UNREPORTED = {
    "accounts/tokens.py": "when a token was last used",
    "passes/pass_links.py": "a personal link is made when first shown, and is nothing but a secret",
    "operations/backups/restoring.py": "the set-up's stamp",
    "entitlements/ledger.py": "stock, on the scan path",
    "gear/lending.py": "who holds a unit, on the scan path, which the unit's own history tells",
    "arrivals/arrivals.py": "when a person last changed",
    "participants/search_index.py": "the columns for searching and sorting",
    "webhooks/deliveries.py": "when a receiver is tried next",
    "webhooks/outcomes.py": "since when a receiver fails",
    "webhooks/sender.py": "which process sends to a receiver",
}


def audited():
    return [table for table in Model.metadata.tables.values() if is_audited(table)]


def test_every_table_is_in_the_log_with_a_word_or_declared_as_left_out():
    assert [name for name, table in Model.metadata.tables.items() if "audit" not in table.info] == []


def test_every_column_that_is_left_out_exists():
    assert [table.name for table in audited() if not audit_of(table).left_out <= set(table.c.keys())] == []


def test_column_is_logged_although_another_table_leaves_out_one_of_its_name():
    assert "sender" not in logged_columns(Endpoint.table())
    assert logged_columns(Table("messages", MetaData(), Column("sender", Text))) == ("sender",)


def test_every_logged_column_has_a_word():
    for table in audited():
        known = {*audit_of(table).columns, *COMMON_COLUMNS, *SPREAD, *SPREAD_AS_NAMED}
        assert [name for name in logged_columns(table) if name not in known] == [], table.name


def test_every_column_of_bytes_is_taken_for_a_secret():
    columns = (table.c[name] for table in audited() for name in logged_columns(table))
    assert [each for each in columns if type(each.type).__name__ == "LargeBinary" and not is_secret(each.key)] == []


def test_module_that_writes_past_the_session_reports_to_the_log():
    models = {mapper.class_.__name__ for mapper in Model.registry.mappers if mapper.local_table in audited()}
    root, silent = Path(portal.__file__).parent, set()
    for path in root.rglob("*.py"):
        text = path.read_text()
        if not any(word in text for word in ("audit.added(", "audit.deleted(", "audit.paused(", "log_steps(")):
            silent |= {str(path.relative_to(root))} if _unseen_writes(ast.parse(text)) & models else set()
    assert silent - UNREPORTED.keys() == set()


def _unseen_writes(module):
    """The names in each Core INSERT, and in each UPDATE or DELETE that a connection or a `Prepared` runs."""
    assigned = {ast.unparse(node.targets[0]): node.value for node in ast.walk(module) if isinstance(node, ast.Assign)}

    def parts(node, depth=3):
        for each in ast.walk(node):
            yield each
            if depth and isinstance(each, ast.Name) and each.id in assigned:
                yield from parts(assigned[each.id], depth - 1)

    def calls(nodes, *names):
        named = (*names, *(f"sqlalchemy.{name}" for name in names))
        return [node for node in nodes if isinstance(node, ast.Call) and ast.unparse(node.func) in named]

    everything = [node for node in ast.walk(module) if isinstance(node, ast.Call)]
    direct = [call for call in everything if "onnection" in (run := ast.unparse(call.func)) or run == "Prepared"]
    writes = calls(everything, "insert", "upsert")
    writes += [write for call in direct for write in calls(parts(call), "update", "delete")]
    return {each.id for write in writes if write.args for each in parts(write.args[0]) if isinstance(each, ast.Name)}
