"""Factories for templates and pictures."""

import io

from PIL import Image


def box(kind, x=0, y=0, width=30, height=30, **style):
    return {"kind": kind, "x": x, "y": y, "width": width, "height": height, **style}


def template(fest, *boxes, size=(80, 60), layout=None, **fields):
    design = {"width": size[0], "height": size[1], "front": {"boxes": list(boxes)}} | (layout or {})
    return fest.post("badge-templates", **{"name": "Ours", "is_default": True, "layout": design} | fields)


def image(colour="red", size=(60, 80), format="PNG", mode="RGB", **options):
    file = io.BytesIO()
    Image.new(mode, size, colour).save(file, format, **options)
    return file.getvalue()


def send(fest, path, content, name="picture.png", expect=None):
    return fest.request("POST", path, expect, files={"file": (name, content)})
