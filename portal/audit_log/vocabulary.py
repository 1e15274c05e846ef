"""The words of the audit log. Those for one table and its own columns stand on its model, as `__audit__`."""

from functools import cache

from portal.core.audit.tables import audited_tables
from portal.core.i18n.translation import N_
from portal.festivals.models import Festival

ACTIONS = {
    "added": N_("Added"),
    "changed": N_("Changed"),
    "revoked": N_("Revoked"),
    "deleted": N_("Deleted"),
    "export": N_("Exported"),
    "erased": N_("Erased"),
    "merged": N_("Merged"),
    "replaced": N_("Replaced"),
    "reinstated": N_("Reinstated"),
}
ACCOUNT_ACTIONS = {
    "signed_in": N_("Signed in"),
    "sign_in_failed": N_("Failed sign-in"),
    "wrong_password": N_("Wrong password"),
    "signed_out_everywhere": N_("Signed out everywhere"),
    "password_changed": N_("Password changed"),
    "password_reset": N_("Password reset"),
    "email_changed": N_("Email changed"),
    "second_factor_on": N_("Second factor switched on"),
    "second_factor_off": N_("Second factor switched off"),
    "second_factor_reset": N_("Second factor reset"),
    "backup_codes_renewed": N_("New backup codes"),
    "backup_code_used": N_("Backup code used"),
    "device_trusted": N_("Device trusted"),
    "device_untrusted": N_("Device no longer trusted"),
    "second_factor_required": N_("Second factor required"),
    "second_factor_optional": N_("Second factor no longer required"),
}

DOORS = {
    "page": N_("Page"),
    "api": N_("API"),
    "link": N_("Link"),
    "device": N_("Paired device"),
    "command": N_("Command line"),
    "import": N_("Import"),
    "rule": N_("Rules"),
    "system": N_("Automatic"),
}


# Columns that many tables have, and the details of events.
COMMON_COLUMNS = {
    "checkpoint_id": N_("Checkpoint"),
    "day": N_("Day"),
    "deleted_at": N_("Deleted"),
    "description": N_("Description"),
    "device": N_("Device"),
    "duplicate_id": N_("Duplicate"),
    "email": N_("Email"),
    "ends_at": N_("End"),
    "entitlement_item_id": N_("Item"),
    "entitlement_schedule_id": N_("Validity"),
    "expires_at": N_("Expires"),
    "festival_id": N_("Festival"),
    "form_id": N_("Form"),
    "format": N_("Format"),
    "group_id": N_("Group"),
    "group_ids": N_("Groups"),
    "label": N_("Name"),
    "message": N_("Message"),
    "name": N_("Name"),
    "notes": N_("Notes"),
    "participant_id": N_("Person"),
    "people": N_("People"),
    "per_day": N_("Each day"),
    "phone": N_("Phone"),
    "q": N_("Search"),
    "quantity": N_("Quantity"),
    "reason": N_("Reason"),
    "revoked_at": N_("Revoked"),
    "role": N_("Role"),
    "sealed_token": N_("Secret link"),
    "section_id": N_("Team"),
    "selected": N_("People"),
    "shift_id": N_("Shift"),
    "stand_in_id": N_("Stand-in"),
    "starts_at": N_("Start"),
    "status": N_("Status"),
    "title": N_("Title"),
    "token_hash": N_("Secret link"),
    "user_id": N_("Account"),
}
# JSON whose keys are shown one by one. Those of the second were named by an organiser, and stay as they are.
SPREAD = frozenset({"settings", "config", "entered", "details", "chosen_parts"})
SPREAD_AS_NAMED = frozenset({"fields", "answers"})


def kinds(of_the_organisation: bool) -> dict[str, str]:
    """Returns the words for what an organisation's own log, or else a festival's, can hold."""
    return {
        name: words.word
        for name, words in audited_tables().items()
        if words.of_the_organisation == of_the_organisation or name == Festival.__tablename__
    } | {"exports": N_("Export")}


@cache
def all_kinds() -> dict[str, str]:
    return kinds(of_the_organisation=True) | kinds(of_the_organisation=False)


@cache
def column_words(kind: str) -> dict[str, str]:
    """Returns the words for a kind's columns. Other tables' serve too, as an export's filters are named after them."""
    tables = audited_tables()
    borrowed = {column: word for words in tables.values() for column, word in words.columns.items()}
    return borrowed | COMMON_COLUMNS | dict(tables[kind].columns if kind in tables else {})
