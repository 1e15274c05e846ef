"""The information, and who has opened which briefing."""

from datetime import datetime

from portal.briefings import receipts
from portal.briefings.models import Briefing, BriefingReceipt
from portal.briefings.receipts import BriefingReceiptQuery
from portal.core.fields import Fields, Id
from portal.core.i18n.translation import _
from portal.core.mail.models import Mail
from portal.festivals.models import Festival
from portal.information.models import InfoBlock
from portal.participants.models import Group, Participant
from portal.reports.exports.lists import as_table
from portal.reports.shapes import Cell, Table


class BriefingFilter(BriefingReceiptQuery):
    briefing_id: Id | None = None


def briefings(festival: Festival, wanted: BriefingFilter, now: datetime) -> list[Table]:
    columns = {
        _("Briefing"): Briefing.name,
        _("Name"): Participant.name,
        _("Affiliation"): Participant.affiliation,
        _("Status"): receipts.STATUS,
        _("Sent"): Mail.sent_at,
        _("Opened"): BriefingReceipt.opened_at,
        _("Downloaded"): BriefingReceipt.downloaded_at,
    }
    query = receipts.matching(festival.id, wanted.briefing_id, wanted)
    query = query.join(Briefing, Briefing.id == BriefingReceipt.briefing_id)
    return [as_table("briefings", _("Briefings"), query.order_by(Briefing.id, Participant.sort_name), columns)]


def information(festival: Festival, wanted: Fields, now: datetime) -> list[Table]:
    groups = {group.id: group.name for group in Group.all_of(festival.id)}
    rows: list[list[Cell]] = [
        [
            each.title,
            each.topic,
            each.content,
            ", ".join(groups[id_] for id_ in each.group_ids),
            ", ".join(each.participant_types),
            each.is_published,
        ]
        for each in InfoBlock.all_of(festival.id, InfoBlock.sort_order)
    ]
    headings = [_("Title"), _("Topic"), _("Text"), _("Groups"), _("Types"), _("Published")]
    return [Table("information", _("Information"), headings, rows)]
