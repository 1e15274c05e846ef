"""The `data` of each event. Receivers are written against these names."""

from datetime import date, datetime
from typing import Literal, NamedTuple

from pydantic import BaseModel, ConfigDict, Field

from portal.campaigns.models import ReplyKind
from portal.core.events import Event
from portal.credentials.models import CredentialType
from portal.engine.enums import Action, CredentialStatus, ItemType, ParticipantType, Reason, Result
from portal.festivals.models import FestivalStatus
from portal.gear.models import UnitStatus
from portal.messaging.channels import Urgency

TEST_EVENT = "webhook.test"


class Part(BaseModel):
    model_config = ConfigDict(from_attributes=True, defer_build=True)


class EventParticipant(Part):
    id: int
    uuid: str
    name: str
    participant_type: ParticipantType
    crowd_type_id: int | None
    email: str | None
    affiliation: str | None
    role: str | None
    external_id: str | None


class EventOtherParticipant(Part):
    id: int
    uuid: str


class EventItem(Part):
    id: int
    name: str
    item_type: ItemType


class EventEntitlement(Part):
    id: int
    participant_id: int
    entitlement_item_id: int
    entitlement_rule_id: int | None
    quantity: int | None
    per_day: bool
    valid_from: datetime | None
    valid_to: datetime | None


class EventTransaction(Part):
    id: int = Field(description="Of the first unit.")
    modifier: int
    quantity: int = Field(description="How many units the scan gave or took back.")
    timestamp: datetime
    day: date
    scan_id: int
    checkpoint_id: int


class EventCredential(Part):
    id: int
    participant_id: int
    credential_type: CredentialType
    status: CredentialStatus
    expires_at: datetime | None


class EventScanItem(Part):
    entitlement_item_id: int
    name: str
    item_type: ItemType
    result: Result
    reason: Reason | None
    remaining: int | None
    unit: str | None = Field(None, description="The number of the unit that changed hands.")


class EventOverride(Part):
    refused_scan_id: int | None
    reason: str | None
    user_id: int | None = Field(description="A supervisor who was signed in.")
    supervisor_id: int | None = Field(description="The participant whose badge was shown instead.")


class EventScan(Part):
    id: int
    checkpoint_id: int
    checkpoint_name: str
    zone_id: int | None
    participant_id: int | None
    credential_id: int | None
    device_id: str | None
    scan_type: Action
    result: Result
    message: str
    scanned_at: datetime
    items: list[EventScanItem]


class EventRule(Part):
    id: int
    name: str
    entitlement_item_id: int


class EventAllocation(Part):
    id: int
    group_id: int
    entitlement_item_id: int
    quantity: int


class Data(Part):
    festival_id: int


class ParticipantData(Data):
    participant: EventParticipant


class DeletedParticipantData(Data):
    participant_id: int
    uuid: str
    external_id: str | None


class MergedParticipantData(ParticipantData):
    duplicate: EventOtherParticipant = Field(description="The entry that was merged into `participant`, and deleted.")


class ReplacedParticipantData(ParticipantData):
    former: EventOtherParticipant = Field(description="Whose place `participant` has taken.")


class CancelledParticipantData(ParticipantData):
    reason: str | None


class BlockedParticipantData(ParticipantData):
    until: datetime | None


class EntitlementData(ParticipantData):
    entitlement: EventEntitlement
    item: EventItem


class RevokedEntitlementData(EntitlementData):
    reason: Literal["by_hand", "by_rule", "participant_deleted", "item_deleted"]


class TransactionData(ParticipantData):
    entitlement: EventEntitlement | None = Field(description="Null if an offline device gave what was not held.")
    item: EventItem
    transaction: EventTransaction


class CredentialData(ParticipantData):
    credential: EventCredential


class EndedCredentialData(CredentialData):
    reason: str = Field(description="What the organiser wrote, or else the new status.")


class ScanData(Data):
    scan: EventScan
    participant: EventParticipant | None
    reason: Reason | None
    override: EventOverride | None = Field(None, description="If a supervisor granted what had been refused.")


class RuleData(Data):
    rule: EventRule
    affected: int = Field(description="How many people it was given to, changed for or withdrawn from.")


class AllocationData(EntitlementData):
    allocation: EventAllocation


class EventArrival(Part):
    at: datetime
    collected_by_id: int | None


class ArrivalData(ParticipantData):
    arrival: EventArrival


class EventUnit(Part):
    id: int
    number: str
    status: UnitStatus
    participant_id: int | None


class UnitData(Data):
    unit: EventUnit
    item: EventItem


class EventRequirement(Part):
    id: int
    name: str


class EventCompletion(Part):
    id: int
    version: int
    completed_at: datetime | None
    recorded_by_id: int | None = Field(description="Null if the person did it on their page.")
    valid_until: date | None


class CompletionData(ParticipantData):
    requirement: EventRequirement
    completion: EventCompletion


class EventOrder(Part):
    id: int
    day: date
    total: int


class OrderData(Data):
    order: EventOrder


class EventSubEvent(Part):
    id: int
    name: str
    days: list[date]
    status: FestivalStatus
    group_id: int


class SubEventData(Data):
    sub_event: EventSubEvent


class SubEventDeletedData(Data):
    sub_event_id: int


class EventInfoBlock(Part):
    id: int
    title: str
    is_published: bool


class InfoBlockData(Data):
    info_block: EventInfoBlock


class EventBriefing(Part):
    id: int
    name: str


class BriefingData(Data):
    briefing: EventBriefing
    participant: EventParticipant


class EventMessage(Part):
    id: int
    urgency: Urgency
    participant_id: int | None = Field(description="Of a message to one person alone.")


class MessageData(Data):
    message: EventMessage


class EventReply(Part):
    id: int
    kind: ReplyKind
    text: str | None


class ReplyData(MessageData):
    participant: EventParticipant | None = Field(description="Null for a group's contact who is no participant.")
    reply: EventReply


class TestData(Data):
    webhook_id: int


class Message(NamedTuple):
    event: str
    data: Data
    participant_id: int | None = None


# Each event's data, and when it is sent.
CATALOGUE: dict[str, tuple[type[Data], str]] = {
    Event.PARTICIPANT_CREATED: (ParticipantData, "A person was added."),
    Event.PARTICIPANT_DELETED: (DeletedParticipantData, "A person was deleted."),
    Event.ENTITLEMENT_ASSIGNED: (EntitlementData, "An item was given: by hand, by a rule or from an allocation."),
    Event.ENTITLEMENT_COLLECTED: (TransactionData, "A scan handed something over."),
    Event.ENTITLEMENT_DEPLETED: (EntitlementData, "A scan took the last of a consumable that can be had now."),
    Event.ENTITLEMENT_RETURNED: (TransactionData, "A returnable item came back."),
    Event.ENTITLEMENT_REVOKED: (RevokedEntitlementData, "An item was taken away."),
    Event.CREDENTIAL_ISSUED: (CredentialData, "A code was made or attached."),
    Event.CREDENTIAL_SUSPENDED: (EndedCredentialData, "A code was suspended."),
    Event.CREDENTIAL_REVOKED: (EndedCredentialData, "A code was revoked, or reported lost."),
    Event.SCAN_GRANTED: (ScanData, "A scan was granted."),
    Event.SCAN_DENIED: (ScanData, "A scan was refused."),
    Event.RULE_EVALUATED: (RuleData, "A rule was worked out again for everyone."),
    Event.ALLOCATION_DISTRIBUTED: (AllocationData, "Someone was given a share of a group's allocation."),
    Event.PARTICIPANT_MERGED: (MergedParticipantData, "A duplicate was merged into a person."),
    Event.PARTICIPANT_REPLACED: (ReplacedParticipantData, "A stand-in took someone's place."),
    Event.PARTICIPANT_CANCELLED: (CancelledParticipantData, "A person was cancelled."),
    Event.PARTICIPANT_REINSTATED: (ParticipantData, "A cancelled person is expected again."),
    Event.PARTICIPANT_BLOCKED: (BlockedParticipantData, "A person was blocked, or their block was changed."),
    Event.PARTICIPANT_UNBLOCKED: (ParticipantData, "A block was lifted, or came to its end."),
    Event.SCAN_OVERRIDDEN: (ScanData, "A supervisor granted what had been refused. It is a `scan.granted` too."),
    Event.PARTICIPANT_ARRIVED: (ArrivalData, "A person was checked in at the desk."),
    Event.UNIT_CHANGED: (UnitData, "A numbered unit was added, lent, returned, marked or renumbered."),
    Event.REQUIREMENT_SUBMITTED: (CompletionData, "Someone sent a document, which waits for an organiser."),
    Event.REQUIREMENT_COMPLETED: (CompletionData, "Someone met a requirement."),
    Event.REQUIREMENT_WITHDRAWN: (CompletionData, "An organiser withdrew a completion."),
    Event.CATERING_ORDERED: (OrderData, "A day's catering order was confirmed."),
    Event.SUB_EVENT_CHANGED: (SubEventData, "A sub-event was added or changed, or followed the festival's status."),
    Event.SUB_EVENT_DELETED: (SubEventDeletedData, "A sub-event was deleted."),
    Event.INFO_BLOCK_CHANGED: (InfoBlockData, "A piece of information was added or changed."),
    Event.BRIEFING_ISSUED: (BriefingData, "A briefing was put on someone's page, and its mail was queued."),
    Event.BRIEFING_OPENED: (BriefingData, "Someone opened their briefing for the first time."),
    Event.BRIEFING_DOWNLOADED: (BriefingData, "Someone downloaded their briefing's PDF for the first time."),
    Event.MESSAGE_SENT: (MessageData, "The last delivery of a message has gone out or failed."),
    Event.MESSAGE_REPLIED: (ReplyData, "Someone replied to a message, or pressed “Got it”."),
    TEST_EVENT: (TestData, "Someone asked for a test event."),
}
