"""What briefings add to the application."""

from datetime import timedelta

from portal.briefings import briefings, models, personal_data, receipts, sending
from portal.briefings.blocks import BlockType
from portal.briefings.models import Briefing, BriefingReceipt, BriefingStatus
from portal.briefings.receipts import BriefingReceiptStatus
from portal.core.i18n.labels import Labels
from portal.core.i18n.translation import N_
from portal.core.outbox.running import JobKind, Periodic
from portal.core.wiring import Listener, Tables
from portal.extra_fields.definitions import field_changed
from portal.festivals.checks import ToDoCheck
from portal.festivals.copying import CopyStep
from portal.festivals.records import DeleteCheck, OnDelete
from portal.information import files
from portal.messaging.resending import OnResend
from portal.participants import personal
from portal.participants.groups import GroupsNeeded
from portal.participants.lifecycle import OnMerge
from portal.participants.models import Group
from portal.participants.personal import PersonalRows, Traces

DECLARATIONS = [
    Tables(models),
    JobKind(sending.JOB, sending.run_sending, holds_only_ids=True),
    Periodic(sending.send_to_newcomers, timedelta(minutes=1)),
    OnResend("own_briefings.show", sending.write_anew),
    OnDelete(Briefing, sending.cancel_mails),
    OnDelete(Briefing, files.erase_all),
    DeleteCheck(Group, briefings.refuse_if_group_is_an_audience),
    Listener(field_changed, briefings.follow_field),
    GroupsNeeded(briefings.groups_addressed),
    CopyStep(briefings.copy_briefings),
    PersonalRows(BriefingReceipt, personal.remove),
    Traces(personal_data.as_a_contact),
    OnMerge((BriefingReceipt,), receipts.join),
    ToDoCheck("briefings_not_sent", briefings.count_held_back, "briefings.index", "notes"),
    Labels(
        BlockType,
        {
            "text": N_("Text"),
            "code": N_("Their code"),
            "shifts": N_("Their shifts"),
            "entitlements": N_("What they hold"),
            "contacts": N_("Contacts"),
            "information": N_("Information"),
            "files": N_("Files"),
        },
    ),
    Labels(
        BriefingStatus,
        {
            "draft": N_("Draft"),
            "queued": N_("Scheduled"),
            "sending": N_("Going out"),
            "sent": N_("Ended"),
            "paused": N_("Paused"),
        },
    ),
    Labels(
        BriefingReceiptStatus,
        {
            "queued": N_("On its way"),
            "sent": N_("Sent"),
            "opened": N_("Opened"),
            "downloaded": N_("Downloaded"),
            "failed": N_("Failed"),
            "no_address": N_("No email address"),
            "not_mailed": N_("Not sent"),
        },
    ),
]
