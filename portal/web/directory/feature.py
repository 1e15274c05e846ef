"""What the pages of `directory` add to the application."""

from portal.core.i18n.translation import N_
from portal.web.directory import bulk_changes, group, people, search_sources, selection, tailoring
from portal.web.directory.declarations import BulkAction
from portal.web.kit.declarations import Department, MenuEntry, Pages, TemplateFilter, TemplateGlobal

DECLARATIONS = [
    Pages(people.blueprint),
    Pages(selection.blueprint, under="People"),
    Pages(bulk_changes.blueprint, under="People"),
    Pages(group.blueprint, under="People"),
    Pages(tailoring.blueprint, under="People"),
    MenuEntry(20, N_("People"), "users", ("people.index",), Department.WHO),
    *search_sources.DECLARATIONS,
    BulkAction(10, N_("Print badges"), "printer", "selection.print_badges"),
    BulkAction(20, N_("Give an item"), "ticket", "selection.give"),
    BulkAction(40, N_("Add to a group"), "users-plus", "bulk_changes.join_group"),
    BulkAction(100, N_("Send passes"), "mail", "pass_mail.send_passes"),
    BulkAction(110, N_("Export"), "download", "exports.selected", {"suffix": "xlsx"}),
    BulkAction(120, N_("Change the type"), "category", "bulk_changes.change_type"),
    BulkAction(130, N_("Change a field"), "pencil", "bulk_changes.change_field"),
    BulkAction(150, N_("Take out of a group"), "users-minus", "bulk_changes.leave_group"),
    BulkAction(160, N_("Merge two"), "git-merge", "duplicates.merge_selected"),
    BulkAction(170, N_("Revoke an item"), "ticket-off", "bulk_changes.revoke"),
    BulkAction(180, N_("Block"), "ban", "bulk_changes.block"),
    BulkAction(190, N_("Unblock"), "lock-open", "bulk_changes.unblock", is_offered=people.has_blocks),
    TemplateGlobal("list_url", selection.list_url),
    TemplateGlobal("packed_selection", selection.packed_selection),
    TemplateFilter("list_value", people.list_value),
]
