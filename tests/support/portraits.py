"""Gives someone a plain picture as their photo."""

import io

from PIL import Image

from portal.core.db import work
from portal.participants import photos
from portal.participants.models import Participant


def give_photo(app, fest, person):
    picture = io.BytesIO()
    Image.new("RGB", (300, 400), "tan").save(picture, "JPEG")
    picture.seek(0)
    with app.app_context(), work.unit_of_work():
        photos.set_photo(Participant.get(fest.id, person["id"]), picture)
