"""What has no HTTP route in pretix, run in its own Python: `inside_pretix.py TASK`, JSON in and JSON out."""

import io
import json
import sys
import time
from datetime import timedelta

import django

django.setup()

from django.core.files.base import ContentFile
from django.utils.timezone import now
from django_scopes import scopes_disabled
from pretix.base.models import CachedFile, Event, Order, OrderPosition, Organizer, User
from pretix.base.services.modelimport import import_orders
from pretix.plugins.badges.exporters import OPTIONS, render_pdf

QR_CODE = {"type": "barcodearea", "left": "55", "bottom": "5", "size": "35", "content": "secret"}


def seed(people):
    organizer = Organizer.objects.create(name="Org", slug="org")
    event = Event.objects.create(
        organizer=organizer, name="Fest", slug="fest", date_from=now(), plugins="pretix.plugins.badges"
    )
    item = event.items.create(name="Crew", default_price=0, admission=True)
    event.quotas.create(name="All", size=None).items.add(item)
    layout = event.badge_layouts.create(name="Badge", default=True)
    layout.layout = json.dumps([*json.loads(layout.layout), QR_CODE])
    layout.save()
    channel = organizer.sales_channels.get(identifier="web")
    common = dict(
        event=event, organizer=organizer, sales_channel=channel, status="p", total=0, datetime=now(), expires=now()
    )
    orders = Order.objects.bulk_create(
        (Order(code=f"A{number:06}", email=email, **common) for number, (_, email, _) in enumerate(people)),
        batch_size=1000,
    )
    OrderPosition.objects.bulk_create(
        (
            OrderPosition(
                order=order, organizer=organizer, item=item, price=0, tax_rate=0, tax_value=0, secret=code,
                pseudonymization_id=order.code, attendee_email=email, attendee_name_cached=name,
                attendee_name_parts={"_scheme": "full", "full_name": name},
            )
            for order, (name, email, code) in zip(orders, people)
        ),
        batch_size=1000,
    )  # fmt: skip
    team = organizer.teams.create(name="Gates", all_events=True, all_event_permissions=True)
    return {
        "token": team.tokens.create(name="Gate").token,
        "list": event.checkin_lists.create(name="Gate", all_products=True).pk,
    }


def badges(count):
    event, start = Event.objects.get(), time.perf_counter()
    positions = OrderPosition.objects.select_related("order__event", "item").prefetch_related("answers")[:count]
    render_pdf(event, positions, OPTIONS["one"], io.BytesIO())
    return {"seconds": time.perf_counter() - start}


def import_list(text):
    event, before = Event.objects.get(), Order.objects.count()
    event.settings.name_scheme = "full"
    upload = CachedFile.objects.create(expires=now() + timedelta(days=1), date=now(), type="text/csv")
    upload.file.save("list.csv", ContentFile(text.encode()))
    columns = {
        "attendee_name_full_name": "csv:Name",
        "email": "csv:Email",
        "secret": "csv:Barcode",
        "item": f"static:{event.items.get().pk}",
    }
    settings = {
        "orders": "many",
        "testmode": False,
        "status": "paid",
        "locale": "static:en",
        "sales_channel": "static:web",
    }
    user, start = User.objects.first(), time.perf_counter()
    import_orders.apply(args=(event.pk, upload.pk, columns | settings, "en", user.pk, "utf-8")).get()
    seconds = time.perf_counter() - start
    assert Order.objects.count() - before == len(text.splitlines()) - 1
    return {"seconds": seconds}


with scopes_disabled():
    task = {"seed": seed, "badges": badges, "import": import_list}[sys.argv[1]]
    print(json.dumps(task(json.load(sys.stdin))))
