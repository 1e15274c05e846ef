"""What the pickers of a criterion's row fetch: whom it can name, and the values of an extra field."""

from flask import jsonify, render_template, request
from flask.typing import ResponseReturnValue
from pydantic import Field

from portal.accounts.permissions import Permission
from portal.core.fields import Fields, Line, tidy_line
from portal.core.i18n.folding import fold
from portal.entitlements.criteria import MAX_CRITERIA
from portal.festivals.models import Festival
from portal.web.entitlements.rule_wording import Wording
from portal.web.kit.access import pages, requires
from portal.web.kit.forms import read_query

blueprint = pages("criteria")
_MOST_CHOICES = 50


class Asked(Fields):
    q: Line = None
    row: int = Field(0, ge=0, le=MAX_CRITERIA)


@blueprint.get("/criteria/who")
@requires(Permission.MANAGE_SETUP)
def who(festival: Festival) -> ResponseReturnValue:
    words = fold(read_query(Asked).q or "").split()
    found = [pair for pair in Wording(festival).who_choices() if all(word in fold(pair[1]) for word in words)]
    return jsonify([{"value": value, "text": text, "detail": ""} for value, text in found[:_MOST_CHOICES]])


@blueprint.get("/criteria/values")
@requires(Permission.MANAGE_SETUP)
def values(festival: Festival) -> ResponseReturnValue:
    at = f"criteria.{read_query(Asked).row}."
    key = tidy_line(request.args.get(f"{at}field_key", ""))
    return render_template("entitlements/_field_values.html", wording=Wording(festival), at=at, key=key, chosen=[])
