"""The personal page's frame: who it is open for, and the cards that features put on it."""

from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass
from datetime import datetime
from enum import StrEnum
from functools import cached_property, partial
from typing import Any, NamedTuple

from flask import render_template, request, url_for
from markupsafe import Markup

from portal.core import audit, clock, wiring
from portal.core.i18n import times
from portal.core.security.rate_limits import count_attempt
from portal.core.wiring import Declaration
from portal.festivals.models import Festival
from portal.participants.models import Participant
from portal.passes import pass_links
from portal.web.kit.secret_pages import enter_festival, unknown_link

_PAGES_A_MINUTE = 120


class Section(StrEnum):
    """The places on the personal page, from the top. Each is also the anchor that leads there."""

    ALERTS = "alerts"  # Above the code, so only for what cannot wait.
    BUTTONS = "buttons"  # In the row under the code.
    TODAY = "today"
    ASKED = "asked"
    MESSAGES = "messages"
    INFORMATION = "information"
    DETAILS = "details"
    PHONE = "phone-set-up"  # Rows in the card about this phone.


@dataclass
class PersonalPage:
    """Whose page is open. Templates know it as `page`."""

    festival: Festival
    person: Participant
    token: str
    now: datetime

    @cached_property
    def shared_with(self) -> str | None:
        """Returns the name of the group whose link can copy this page's address, if there is one."""
        return pass_links.shared_with(self.festival.id, [self.person.id]).get(self.person.id)

    def url(self, section: Section | None = None) -> str:
        return url_for("passes.show", token=self.token, _anchor=section)


@dataclass(frozen=True)
class PageCard(Declaration):
    """A template that is shown on the personal page, with the values that `run` gives. None leaves it out.

    Among the values, `waiting` is how many things the person has yet to read or do there.
    """

    section: Section
    template: str
    run: Callable[[PersonalPage], Mapping[str, Any] | None]
    position: int = 50  # Within its section.

    @property
    def key(self) -> Hashable:
        return self.template


class FilledSection(NamedTuple):
    html: Markup
    waiting: int


def open_page(token: str) -> PersonalPage:
    """Finds whose secret this is, enters their festival, and makes them the author of what the request changes."""
    person = pass_links.find_holder(token)
    if person is None:
        raise unknown_link()
    count_attempt({f"pass {person.uuid}": _PAGES_A_MINUTE})
    page = PersonalPage(enter_festival(person.festival_id), person, token, clock.now())
    # The log must not name the person for what someone else may have done.
    audit.holding_a_link("pass_links" if request.method == "POST" and page.shared_with else "participants", person.id)
    return page


def render_page(template: str, page: PersonalPage, **values: Any) -> str:
    """Renders a card, or a page that extends `passes/_page.html`."""
    known = {"person": page.person, "token": page.token, "now": page.now}
    long_time = partial(times.long_time, calendar=page.festival.calendar)
    return render_template(template, page=page, long_time=long_time, **known | values)


def filled_sections(page: PersonalPage) -> dict[Section, FilledSection]:
    """Renders every card. Sections with none are left out."""
    filled: dict[Section, FilledSection] = {}
    for card in sorted(wiring.declared(PageCard), key=lambda card: card.position):
        if (values := card.run(page)) is not None:
            html, waiting = filled.get(card.section, (Markup(), 0))
            html += Markup(render_page(card.template, page, **values))
            filled[card.section] = FilledSection(html, waiting + values.get("waiting", 0))
    return filled
