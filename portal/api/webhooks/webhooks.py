"""Webhooks and their deliveries."""

from datetime import datetime
from typing import Any

from pydantic import Field, field_validator

from portal.accounts.permissions import Permission
from portal.api.kit.access import requires, routes
from portal.api.kit.collections import Collection
from portal.api.kit.shapes import Shape, Stamped, list_of, listed
from portal.core.events import Event
from portal.core.fields import Fields
from portal.festivals.models import Festival
from portal.webhooks import deliveries, endpoints, signing
from portal.webhooks.models import Delivery, DeliveryStatus, Endpoint, OffReason
from portal.webhooks.outcomes import Attempt

blueprint = routes("Webhooks")


class WebhookOut(Stamped):
    url: str
    description: str | None
    events: list[Event]
    is_active: bool
    off_reason: OffReason | None = Field(description="Set if Stagedoor turned it off.")
    failing_since: datetime | None


class WebhookWithSecretOut(WebhookOut):
    secret: str = Field(description="For checking signatures.")


class RotationFields(Fields):
    keep_former: bool = Field(True, description="Whether the former secret signs too for the next 24 hours.")


class DeliveryOut(Stamped):
    message_id: str = Field(description="The `webhook-id` header.")
    event: str
    status: DeliveryStatus
    next_attempt_at: datetime | None
    body: str = Field(description="Exactly as it is sent.")
    attempts: list[Attempt]

    @field_validator("attempts", mode="before")
    @classmethod
    def _none_yet(cls, attempts: Any) -> Any:
        return attempts or []


class ResentOut(Shape):
    resent: int


def _with_secret(endpoint: Endpoint) -> WebhookWithSecretOut:
    return WebhookWithSecretOut(**dict(WebhookOut.model_validate(endpoint)), secret=signing.secret_of(endpoint))


Collection(
    Endpoint,
    endpoints.EndpointFields,
    WebhookOut,
    endpoints.save,
    to_read=Permission.MANAGE_INTEGRATIONS,
    to_write=Permission.MANAGE_INTEGRATIONS,
    sorts=("id", "url"),
    created=(WebhookWithSecretOut, _with_secret),
    locks=False,
    deletes_when_closed=True,
).register(blueprint)


@blueprint.post("/webhooks/<int:id>/rotate-secret")
@requires(Permission.MANAGE_INTEGRATIONS)
@blueprint.input(RotationFields, arg_name="fields")
@blueprint.output(WebhookWithSecretOut)
def rotate_webhook_secret(festival: Festival, id: int, fields: RotationFields) -> WebhookWithSecretOut:
    endpoint = Endpoint.get_locked(festival.id, id)
    signing.rotate(endpoint, fields.keep_former)
    return _with_secret(endpoint)


@blueprint.post("/webhooks/<int:id>/test")
@requires(Permission.MANAGE_INTEGRATIONS)
@blueprint.output(DeliveryOut, 202)
def send_test_event(festival: Festival, id: int) -> Delivery:
    return deliveries.send_test(Endpoint.get(festival.id, id))


@blueprint.post("/webhooks/<int:id>/resend")
@requires(Permission.MANAGE_INTEGRATIONS)
@blueprint.output(ResentOut, 202)
def resend_undelivered(festival: Festival, id: int) -> ResentOut:
    """Send again all that is not delivered."""
    return ResentOut(resent=deliveries.resend(Endpoint.get(festival.id, id)))


@blueprint.get("/webhooks/<int:id>/deliveries")
@requires(Permission.MANAGE_INTEGRATIONS)
@blueprint.input(deliveries.DeliveryQuery, location="query", arg_name="query")
@blueprint.output(list_of(DeliveryOut))
def list_deliveries(festival: Festival, id: int, query: deliveries.DeliveryQuery) -> dict[str, Any]:
    page = deliveries.find_deliveries(Endpoint.get(festival.id, id), query)
    return listed(page, page.rows)


@blueprint.get("/webhooks/<int:id>/deliveries/<int:delivery_id>")
@requires(Permission.MANAGE_INTEGRATIONS)
@blueprint.output(DeliveryOut)
def read_delivery(festival: Festival, id: int, delivery_id: int) -> Delivery:
    return deliveries.get_delivery(Endpoint.get(festival.id, id), delivery_id)


@blueprint.post("/webhooks/<int:id>/deliveries/<int:delivery_id>/resend")
@requires(Permission.MANAGE_INTEGRATIONS)
@blueprint.output(DeliveryOut, 202)
def resend_delivery(festival: Festival, id: int, delivery_id: int) -> Delivery:
    endpoint = Endpoint.get(festival.id, id)
    delivery = deliveries.get_delivery(endpoint, delivery_id)
    deliveries.resend(endpoint, delivery)
    return delivery
