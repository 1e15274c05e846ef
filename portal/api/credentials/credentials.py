"""Credentials."""

from typing import Any

from apiflask import EmptySchema
from pydantic import BaseModel, Field

from portal.accounts.permissions import Permission, current_actor
from portal.api.kit.access import requires, routes
from portal.api.kit.shapes import NO_CONTENT, Stamped, list_of, listed, patch_of, patched
from portal.core.db.paging import Paging, paginate
from portal.core.fields import Id
from portal.core.security.keys import unseal
from portal.credentials import credentials
from portal.credentials.credentials import CredentialFields, CredentialState, ReplaceFields
from portal.credentials.models import Credential, CredentialType
from portal.engine.enums import CredentialStatus
from portal.festivals.models import Festival

blueprint = routes("Credentials")
_ORDERS = {name: getattr(Credential, name) for name in ("id", "participant_id", "created_at", "updated_at")}


class CredentialOut(CredentialState, Stamped):
    participant_id: int
    identifier: str | None = Field(None, description="Null for a token that may only read.")


class CredentialQuery(Paging):
    participant_id: Id | None = None
    status: CredentialStatus | None = None
    credential_type: CredentialType | None = None


def present_credential(credential: Credential) -> CredentialOut:
    code = unseal(credential.sealed_code) if current_actor().may(Permission.MANAGE_CREDENTIALS) else None
    return CredentialOut.model_validate(credential).model_copy(update={"identifier": code})


@blueprint.get("/credentials")
@requires(Permission.MANAGE_CREDENTIALS)
@blueprint.input(CredentialQuery, location="query", arg_name="query")
@blueprint.output(list_of(CredentialOut))
def list_credentials(festival: Festival, query: CredentialQuery) -> dict[str, Any]:
    page = paginate(Credential.of(festival.id).filter_by(**query.filters()), query, _ORDERS)
    return listed(page, map(present_credential, page.rows))


@blueprint.post("/credentials")
@requires(Permission.MANAGE_CREDENTIALS)
@blueprint.input(CredentialFields, arg_name="fields")
@blueprint.output(CredentialOut, 201)
def create_credential(festival: Festival, fields: CredentialFields) -> CredentialOut:
    return present_credential(credentials.issue(festival, fields))


@blueprint.get("/credentials/<int:id>")
@requires(Permission.MANAGE_CREDENTIALS)
@blueprint.output(CredentialOut)
def read_credential(festival: Festival, id: int) -> CredentialOut:
    return present_credential(Credential.get(festival.id, id))


@blueprint.patch("/credentials/<int:id>")
@requires(Permission.MANAGE_CREDENTIALS)
@blueprint.input(patch_of(CredentialState), arg_name="patch")
@blueprint.output(CredentialOut)
def update_credential(festival: Festival, id: int, patch: BaseModel) -> CredentialOut:
    credential = Credential.get_locked(festival.id, id)
    state = patched(CredentialState.model_validate(credential), patch)
    return present_credential(credentials.change(festival, state, credential))


@blueprint.delete("/credentials/<int:id>")
@requires(Permission.MANAGE_CREDENTIALS)
@blueprint.output(EmptySchema, 204)
def revoke_credential(festival: Festival, id: int) -> tuple[str, int]:
    credentials.revoke([Credential.get(festival.id, id).id])
    return NO_CONTENT


@blueprint.post("/credentials/<int:id>/replace")
@requires(Permission.MANAGE_CREDENTIALS)
@blueprint.input(ReplaceFields, arg_name="fields")
@blueprint.output(CredentialOut, 201)
def replace_credential(festival: Festival, id: int, fields: ReplaceFields) -> CredentialOut:
    return present_credential(credentials.replace(festival, Credential.get(festival.id, id), fields))
