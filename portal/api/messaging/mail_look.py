"""The colour and wording of mail, which all of an organisation's festivals share."""

from pydantic import BaseModel

from portal.accounts.permissions import Permission, current_actor
from portal.api.kit.access import requires, routes
from portal.api.kit.shapes import patch_of, patched
from portal.core.problems import forbidden
from portal.festivals.models import Festival
from portal.messaging import branding
from portal.messaging.branding import BrandingFields

blueprint = routes("Mail look")


@blueprint.get("/mail-look")
@requires(Permission.VIEW_FESTIVAL)
@blueprint.output(BrandingFields)
def read_mail_look(festival: Festival) -> BrandingFields:
    return branding.stationery_of(festival).fields


@blueprint.patch("/mail-look")
@requires(Permission.MANAGE_ORGANISATION)
@blueprint.input(patch_of(BrandingFields), arg_name="patch")
@blueprint.output(BrandingFields)
def update_mail_look(festival: Festival, patch: BaseModel) -> BrandingFields:
    """Change it for all of the organisation's festivals."""
    if current_actor().only_festival_id:
        raise forbidden()
    fields = patched(branding.stationery_of(festival).fields, patch)
    branding.save(festival, fields, None)
    return fields
