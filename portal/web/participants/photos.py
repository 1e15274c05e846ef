"""A person's photo: showing, taking, uploading and cropping it, and importing many."""

import re
from typing import IO

from flask import flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from portal.accounts.permissions import Permission
from portal.core.fields import Fields
from portal.core.files import images
from portal.core.http.body_limits import takes_up_to
from portal.core.i18n.translation import _
from portal.core.problems import invalid
from portal.festivals.models import Festival
from portal.participants import photo_import, photos
from portal.participants.models import Participant
from portal.shifts import section_scope
from portal.web.kit.access import pages, requires
from portal.web.kit.forms import Form

blueprint = pages("photos")


@blueprint.get("/people/<int:id>/photo")
@requires(Permission.VIEW_SECTION_PEOPLE)
def show(festival: Festival, id: int) -> ResponseReturnValue:
    section_scope.check_person(id)
    return photos.send_photo(Participant.get(festival.id, id), original="original" in request.args)


@blueprint.route("/people/<int:id>/photo/edit", methods=["GET", "POST"])
@requires(Permission.EDIT_PEOPLE)
@takes_up_to(images.MAX_REQUEST_BYTES)
def edit(festival: Festival, id: int) -> ResponseReturnValue:
    person, form = Participant.get(festival.id, id), Form(photos.Crop)
    if form.submitted:
        with form.catching():
            if "zoom" in request.form:
                photos.crop_photo(person, form.read())
                return redirect(_way_back(person))
            photos.set_photo(person, *uploaded_file())
            flash(_("The photo is saved. Crop it if you like."))
            return redirect(url_for(".edit", id=id, next=_way_back(person)))
    shown = {"person": person, "back": _way_back(person), "accept": images.ACCEPT}
    return render_template("participants/photos/edit.html", form=form, **shown), form.status


@blueprint.post("/people/<int:id>/photo/delete")
@requires(Permission.EDIT_PEOPLE)
def delete(festival: Festival, id: int) -> ResponseReturnValue:
    person = Participant.get(festival.id, id)
    photos.remove_photo(person)
    return redirect(_way_back(person))


@blueprint.route("/photos/import", methods=["GET", "POST"])
@requires(Permission.MANAGE_PEOPLE)
@takes_up_to(photo_import.MAX_REQUEST_BYTES)
def import_zip(festival: Festival) -> ResponseReturnValue:
    form = Form(Fields)
    if form.submitted:
        with form.catching():
            return redirect(url_for("jobs.show", id=photo_import.start(festival, *uploaded_file()).id))
    return render_template("participants/photos/import.html", form=form), form.status


def uploaded_file() -> tuple[IO[bytes], str | None]:
    if not (file := request.files.get("file")):
        raise invalid("file", _("Choose a file."))
    return file.stream, file.filename


def _way_back(person: Participant) -> str:
    """Only ever a page of this festival."""
    wanted = request.args.get("next", "")
    is_ours = re.fullmatch(rf"/festivals/{person.festival_id}/[!-~]*", wanted)
    return wanted if is_ours else url_for("person.show", id=person.id)
