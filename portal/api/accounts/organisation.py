"""The organisation that the token belongs to."""

from pydantic import BaseModel, Field

from portal.accounts import organisations
from portal.accounts.organisations import OrganisationFields
from portal.accounts.permissions import Permission, current_actor
from portal.api.kit.access import requires, routes
from portal.api.kit.shapes import patch_of, patched

blueprint = routes("Organisation", under_festival=False)


class OrganisationOut(OrganisationFields):
    id: int
    members_without_second_factor: list[str] = Field(description="Their email addresses.")


@blueprint.get("/organisation")
@requires(Permission.MANAGE_ORGANISATION)
@blueprint.output(OrganisationOut)
def read_organisation() -> OrganisationOut:
    return _shown(current_actor().organisation_id)


@blueprint.patch("/organisation")
@requires(Permission.MANAGE_ORGANISATION)
@blueprint.input(patch_of(OrganisationFields), arg_name="patch")
@blueprint.output(OrganisationOut)
def update_organisation(patch: BaseModel) -> OrganisationOut:
    """Change the organisation.

    Requiring a second factor is a 409 `no_second_factor` unless the token's own account has one.
    """
    actor = current_actor()
    organisations.update(actor, patched(organisations.fields_of(actor.organisation_id), patch))
    return _shown(actor.organisation_id)


def _shown(organisation_id: int) -> OrganisationOut:
    lacking = list(organisations.members_without_factor(organisation_id))
    fields = organisations.fields_of(organisation_id)
    return OrganisationOut(id=organisation_id, members_without_second_factor=lacking, **dict(fields))
