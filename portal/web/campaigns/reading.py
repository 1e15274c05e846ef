"""A message as its recipient opens it: on their own page, or by the short link of an SMS or a contact's mail."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

from apiflask import APIBlueprint
from flask import redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from sqlalchemy import select

from portal.accounts.guard import public
from portal.campaigns import merge_fields, messages, opt_outs, replies, wording
from portal.campaigns.models import Message, Receipt, Reply
from portal.core import audit, clock
from portal.core.db.database import db
from portal.core.problems import not_found
from portal.core.security.keys import fingerprint
from portal.core.security.rate_limits import count_attempt
from portal.documents import documents
from portal.documents.models import Document
from portal.festivals.models import Festival
from portal.festivals.read_only import allowed_when_closed
from portal.messaging.channels import Addressee
from portal.participants.models import Participant
from portal.web.kit.forms import Form
from portal.web.kit.secret_pages import enter_festival, secret_pages, unknown_link
from portal.web.passes.cards import PersonalPage, open_page, render_page

on_their_page, by_short_link = secret_pages("my_messages"), secret_pages("message_links")

_PAGES_A_MINUTE = 60
_SHOWN_WHOLE, _LISTED = 15, 200


class Opened(NamedTuple):
    festival: Festival
    message: Message
    receipt: Receipt
    url: str
    page: PersonalPage | None = None


class Shown(NamedTuple):
    """What the card of a message draws."""

    message: Message
    receipt: Receipt
    url: str
    values: Mapping[str, str]
    replies: Sequence[Reply]
    attachments: Sequence[Document]

    @property
    def waits(self) -> bool:
        lacking = self.receipt.answered_at if self.message.asks_reply else self.receipt.read_at
        return lacking is None and not self.message.is_withdrawn


def _shown(opened: Opened) -> Shown:
    festival, message, receipt, url, page = opened
    people = {page.person.id: page.person} if page else wording.people_of([receipt])
    tokens = {page.person.id: page.token} if page else {}
    values = dict(wording.readers_of(festival, message, [receipt], people, tokens)[receipt.id].values)
    if receipt.participant_id and not page:
        values = merge_fields.without_links(values)
    own = select(Reply).filter_by(receipt_id=receipt.id).order_by(Reply.id)
    said = db.session.scalars(own).all() if receipt.answered_at else []
    return Shown(message, receipt, url, values, said, messages.attachments_of(message))


def _on_page(page: PersonalPage, receipt: Receipt, message: Message) -> Opened:
    return Opened(page.festival, message, receipt, url_for("my_messages.show", token=page.token, id=message.id), page)


def _stands(message: Message) -> bool:
    return message.alerts_until is not None and message.alerts_until > clock.now()


def card(page: PersonalPage) -> dict[str, Any] | None:
    """Shows the person's messages, the latest ones whole, so that they can be read without a network."""
    rows = db.session.execute(replies.on_the_page(page.person.id).limit(_LISTED)).all()
    if not (theirs := [_on_page(page, receipt, message) for receipt, message in rows if not _stands(message)]):
        return None
    shown = [_shown(each) for each in theirs[:_SHOWN_WHOLE]]
    older = [
        (each, wording.sample_readers(page.festival, each.message, [page.person])[0].values)
        for each in theirs[_SHOWN_WHOLE:]
    ]
    return {"shown": shown, "older": older, "waiting": sum(each.waits for each in shown)}


def alerts(page: PersonalPage) -> dict[str, Any] | None:
    """Shows an emergency above the code, until it has ended."""
    rows = db.session.execute(replies.on_the_page(page.person.id).where(Message.alerts_until > page.now)).all()
    return {"shown": [_shown(_on_page(page, receipt, message)) for receipt, message in rows]} if rows else None


def _open_on_their_page(token: str, id: int) -> Opened:
    page = open_page(token)
    theirs = select(Receipt, Message).join(Message).where(Receipt.participant_id == page.person.id, Message.id == id)
    if (row := db.session.execute(theirs).first()) is None:
        raise not_found()
    return _on_page(page, *row)


def _open_short_link(token: str, must_be_expected: bool = True) -> Opened:
    found = select(Receipt, Message).join(Message).where(Receipt.token_hash == fingerprint(token))
    if (row := db.session.execute(found).first()) is None:
        raise unknown_link()
    receipt, message = row
    if receipt.participant_id:
        expected = Participant.expected(receipt.festival_id).filter_by(id=receipt.participant_id)
        if must_be_expected and not db.session.scalar(expected):
            raise unknown_link()
        audit.holding_a_link("participants", receipt.participant_id)
    count_attempt({f"message link {token}": _PAGES_A_MINUTE})
    return Opened(enter_festival(receipt.festival_id), message, receipt, url_for("message_links.show", token=token))


def _render(opened: Opened, form: Form[replies.ReplyFields] | None = None) -> str:
    message, page = opened.message, opened.page
    if page is None:
        return render_template("campaigns/by_link.html", each=_shown(opened), form=form, page=None)
    others = replies.on_the_page(page.person.id).where(Message.participant_id.is_not(None), Message.id != message.id)
    rows = db.session.execute(others.limit(_SHOWN_WHOLE)).all() if message.participant_id else []
    thread = [_shown(opened), *(_shown(_on_page(page, *row)) for row in rows)]
    return render_page(
        "campaigns/mine.html", page, each=thread[0], thread=sorted(thread, key=lambda each: each.receipt.id), form=form
    )


def _add_routes(blueprint: APIBlueprint, path: str, open_it: Callable[..., Opened]) -> None:
    @blueprint.get(path)
    @public
    def show(**secret: Any) -> ResponseReturnValue:
        """Scanners and previews fetch the link in a mail or an SMS, so there only the page's script marks it read."""
        opened = open_it(**secret)
        if request.method == "GET" and "opened" in request.args and not opened.festival.is_closed:
            replies.mark_read(opened.receipt)
        return _render(opened)

    @blueprint.post(f"{path}/read")
    @public
    def read(**secret: Any) -> ResponseReturnValue:
        replies.mark_read(open_it(**secret).receipt)
        return "", 204

    @blueprint.post(f"{path}/reply")
    @public
    def reply(**secret: Any) -> ResponseReturnValue:
        opened, form = open_it(**secret), Form(replies.ReplyFields)
        with form.catching():
            replies.answer(opened.receipt, form.read())
            if opened.page and request.form.get("from") == "page":
                return redirect(url_for("passes.show", token=opened.page.token, _anchor=f"message-{opened.message.id}"))
            return redirect(f"{opened.url}#message-{opened.message.id}")
        return _render(opened, form), form.status

    @blueprint.get(f"{path}/files/<int:document_id>")
    @public
    def file(document_id: int, **secret: Any) -> ResponseReturnValue:
        return documents.send(messages.get_attachment(open_it(**secret).message, document_id))


_add_routes(on_their_page, "/pass/<token>/messages/<int:id>", _open_on_their_page)
_add_routes(by_short_link, "/m/<token>", _open_short_link)


@by_short_link.route("/m/<token>/unsubscribe", methods=["GET", "POST"])
@allowed_when_closed
@public
def unsubscribe(token: str) -> ResponseReturnValue:
    """A mail program posts here with no cookie and no page, and must get no redirect (RFC 8058)."""
    festival, _message, receipt, _url, _page = _open_short_link(token, must_be_expected=False)
    person = wording.people_of([receipt]).get(receipt.participant_id or 0)
    who = wording.addressee_of(person) if person else Addressee(None, receipt.name or "", receipt.email, None)
    if request.method == "POST":
        (opt_outs.subscribe if request.form.get("again") else opt_outs.unsubscribe)(festival.id, who)
    return render_template("campaigns/unsubscribe.html", is_off=bool(opt_outs.among(festival.id, [who])))
