"""Mails contacts their links, and people the passes that a link sends them."""

from collections.abc import Sequence

from portal.allocations import links, outstanding, receiving_groups
from portal.allocations.models import AllocationLink, LinkAction
from portal.allocations.roster import get_member
from portal.core.i18n.translation import _
from portal.core.mail.queueing import Envelope, can_send, post
from portal.core.problems import conflict
from portal.core.security.rate_limits import count_attempt
from portal.festivals.models import Festival
from portal.messaging.branding import stationery_of
from portal.messaging.resending import Draft, link_has_ended
from portal.participants.models import Group
from portal.passes.mailing import post_passes

_AN_HOUR_FOR_A_PERSON, _AN_HOUR_FOR_A_LINK = 3, 300


def send_pass_through(festival: Festival, link: AllocationLink, participant_id: int) -> None:
    """Mails a member of the link's group their pass page, and only ever to the address on file."""
    person = get_member(link, participant_id).person
    if not person.email:
        raise conflict("no_email", _("There is no email address for %(name)s.", name=person.name))
    if not person.is_admitted:  # Why is for the organisers to know.
        raise conflict("pass_not_sent", _("This pass cannot be sent. Ask the festival about it."))
    limits = {f"pass mail {person.uuid}": _AN_HOUR_FOR_A_PERSON, f"link mail {link.id}": _AN_HOUR_FOR_A_LINK}
    count_attempt(limits, seconds=3600)
    post_passes(festival, [person.id], link.origin)
    links.record(link, LinkAction.MAILED, person.name, participant_id=person.id)


def send_link(festival: Festival, link: AllocationLink) -> None:
    group = Group.get(festival.id, link.group_id)
    contact = receiving_groups.find_contact(group)
    if not (contact and contact.email):
        raise conflict("no_email", _("Enter the contact person's email address first."))
    letter = stationery_of(festival).link_letter(contact.name, group.name, links.url_of(link))
    post(festival.id, [Envelope(contact.email, letter)])
    _note_as_sent(festival, [group.id])


def still_to_send(festival: Festival) -> list[int]:
    """Returns the groups whose contact has an address, and has not been given a link that works."""
    addressed = {group_id for group_id, contact in receiving_groups.contacts_of(festival).items() if contact.email}
    sent = {link.group_id for link in AllocationLink.all_of(festival.id) if link.sent_at and not link.has_expired}
    waiting = addressed - sent
    return [group.id for group in receiving_groups.all_of(festival) if group.id in waiting]


def send_links(festival: Festival, group_ids: Sequence[int], terms: links.LinkTerms) -> int:
    """Gives each group without a working link a new one. Returns how many contacts are written to."""
    receiving_groups.check(festival, group_ids, "group_ids")
    receiving_groups.lock_groups(festival, group_ids)
    groups, working = Group.all_referenced(festival.id, group_ids, "group_ids"), _working_links(festival)
    links.add_for_each(festival, [group.id for group in groups if group.id not in working], terms)
    working, contacts = _working_links(festival), receiving_groups.contacts_of(festival)
    stationery, envelopes, written_to = stationery_of(festival), [], []
    for group in groups:
        if (contact := contacts.get(group.id)) and contact.email and (link := working.get(group.id)):
            letter = stationery.link_letter(contact.name, group.name, links.url_of(link))
            envelopes.append(Envelope(contact.email, letter))
            written_to.append(group.id)
    post(festival.id, envelopes)
    _note_as_sent(festival, written_to)
    return len(envelopes)


def _note_as_sent(festival: Festival, group_ids: Sequence[int]) -> None:
    if can_send():  # Otherwise the mail is only kept in the log.
        outstanding.mark_sent(festival, group_ids)


def _working_links(festival: Festival) -> dict[int, AllocationLink]:
    return {link.group_id: link for link in AllocationLink.all_of(festival.id) if not link.has_expired}


def readdress(festival: Festival, drafts: Sequence[Draft]) -> None:
    """Sends a link to the address that its group's contact has today, and refuses one that no longer works."""
    contacts = {contact.group_id: contact for contact in receiving_groups.contacts_of(festival).values()}
    for draft in drafts:
        link = AllocationLink.opened_by(draft.secret)
        if link is None or link.deleted_at or link.has_expired:
            draft.refusal = link_has_ended()
        elif (contact := contacts.get(link.group_id)) and contact.email:
            draft.recipient = contact.email
        else:
            draft.refusal = conflict("no_email", _("Enter the contact person's email address first."))
