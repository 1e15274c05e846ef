"""The API's reference, drawn from its description by Swagger UI."""

from flask import render_template
from flask.typing import ResponseReturnValue

from portal.accounts.guard import public
from portal.web.kit.access import pages

blueprint = pages("reference", under_festival=False)


@blueprint.get("/api/v1/docs")
@public
def show() -> ResponseReturnValue:
    return render_template("openapi/show.html")
