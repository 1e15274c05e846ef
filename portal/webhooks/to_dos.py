"""What the overview says about webhooks."""

from collections.abc import Iterator

from portal.core.i18n.translation import _
from portal.festivals.checks import ToDo, ToDoCheck
from portal.festivals.models import Festival
from portal.webhooks.models import Endpoint


def turned_off(festival: Festival) -> Iterator[ToDo]:
    """Names each webhook that was turned off because its deliveries failed."""
    for endpoint in Endpoint.all_of(festival.id):
        if endpoint.off_reason and not endpoint.is_active:
            name = endpoint.description or endpoint.url
            yield ToDo(1, _("The webhook “%(name)s” failed, and was turned off", name=name), {"id": endpoint.id})


DECLARATIONS = [ToDoCheck("webhooks_off", turned_off, "webhooks.show", "webhook", is_fault=True)]
