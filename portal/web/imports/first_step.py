"""The first page of an import, which takes a file or pasted cells and leads on to their check."""

from collections.abc import Callable

from flask import redirect, render_template, url_for
from flask.typing import ResponseReturnValue

from portal.core.fields import Fields
from portal.festivals.models import Festival
from portal.imports import uploads
from portal.imports.models import Upload
from portal.web.imports.lists import file_or_pasted
from portal.web.kit.forms import Form


def ask_for_a_file(festival: Festival, template: str, try_reading: Callable[[Upload], object]) -> ResponseReturnValue:
    """Keeps a file that can be read, and goes on to the blueprint's `check`."""
    form = Form(Fields)
    if form.submitted:
        with form.catching():
            with uploads.receiving(festival, *file_or_pasted()) as upload:
                try_reading(upload)
                uploads.keep(upload)
            return redirect(url_for(".check", id=upload.id))
    return render_template(template, form=form), form.status
