"""The inbox of replies, and the thread with one person."""

from collections.abc import Iterator

from flask import redirect, render_template, url_for
from flask.typing import ResponseReturnValue

from portal.campaigns import messages, replies, wording
from portal.campaigns.models import Message, MessageStatus
from portal.core.db.paging import count
from portal.core.fields import MAX_NAME, Count
from portal.core.i18n.translation import _, ngettext
from portal.festivals.checks import ToDo
from portal.festivals.models import Festival
from portal.participants.models import Participant
from portal.passes import pass_links
from portal.shifts import section_scope
from portal.web.campaigns import composing
from portal.web.campaigns.messages import MAY_WRITE
from portal.web.kit.access import pages, requires
from portal.web.kit.errors import back_or
from portal.web.kit.forms import Form, read_query

blueprint = pages("inbox")


class ThreadFields(replies.AnswerFields):
    seen_up_to: Count = 0


@blueprint.get("/inbox")
@requires(MAY_WRITE)
def index(festival: Festival) -> ResponseReturnValue:
    query = read_query(replies.ReplyQuery)
    page = replies.find_replies(festival, query, default_sort="-open")
    counts = replies.count_by_kind(festival, query.model_copy(update={"kind": None}))
    return render_template(
        "campaigns/inbox.html", query=query, page=page, lines=replies.lines_of(page.rows), counts=counts
    )


@blueprint.post("/inbox/<int:id>/done")
@requires(MAY_WRITE)
def done(festival: Festival, id: int) -> ResponseReturnValue:
    replies.mark_handled(replies.get_reply(festival, id))
    return back_or(url_for(".index"))


@blueprint.route("/people/<int:id>/messages", methods=["GET", "POST"])
@requires(MAY_WRITE)
def thread(festival: Festival, id: int) -> ResponseReturnValue:
    section_scope.check_person(id)
    person = Participant.get(festival.id, id)
    turns = replies.thread_of(messages.visible(festival), id)
    waiting = [turn for turn in turns if turn.reply and not turn.reply.handled_at]
    last = (waiting or turns)[-1].message if turns else None
    subject = last and (last.subject if last.participant_id else _("Re: %(subject)s", subject=last.subject)[:MAX_NAME])
    form = Form(ThreadFields, suggested={"subject": subject, "channels": composing.free_channels()})
    if form.submitted:
        with form.catching():
            fields = form.read()
            replies.write_back(festival, person, fields, fields.seen_up_to)
            return redirect(url_for(".thread", id=id, _anchor="write"))
    page = render_template(
        "campaigns/thread.html",
        person=person,
        turns=turns,
        values_in=lambda message: wording.sample_readers(festival, message, [person])[0].values,
        seen_up_to=max((turn.reply.id for turn in turns if turn.reply), default=0),
        form=form,
        channels=[(name, messages.channel_title(name)) for name in composing.free_channels()],
        shared_with=pass_links.shared_with(festival.id, [id]).get(id),
    )
    return page, form.status


def count_open(festival: Festival) -> int:
    return count(replies.matching(festival, replies.ReplyQuery(open=True)))


def open_replies(festival: Festival) -> Iterator[ToDo]:
    """Counts the replies that wait for someone: a text, or word that they are sick."""
    waiting = count_open(festival)
    yield ToDo(waiting, ngettext("%(num)d reply is waiting", "%(num)d replies are waiting", waiting), {"open": "true"})


def paused_messages(festival: Festival) -> Iterator[ToDo]:
    """Counts the messages that someone has paused, and that have not reached everyone."""
    paused = count(messages.visible(festival).where(Message.status == MessageStatus.PAUSED))
    yield ToDo(
        paused, ngettext("%(num)d message is paused", "%(num)d messages are paused", paused), {"status": "paused"}
    )
