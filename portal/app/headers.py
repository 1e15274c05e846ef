"""The headers that every answer carries."""

from flask import Response, g, request

_HEADERS = {
    # Tabler draws check marks and arrows with data: images, and the decoder is WebAssembly.
    "Content-Security-Policy": (
        "default-src 'self'; script-src 'self' 'wasm-unsafe-eval'; img-src 'self' data: blob:; "
        "object-src 'none'; base-uri 'none'; form-action 'self'; frame-ancestors 'none'"
    ),
    # Scanning needs the camera and a screen that stays on, and checking in to a shift needs the place.
    "Permissions-Policy": (
        "camera=(self), geolocation=(self), screen-wake-lock=(self), microphone=(), payment=(), usb=()"
    ),
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
}


def protect(response: Response) -> Response:
    headers = response.headers
    present = {name for name, _value in headers}
    for name, value in _HEADERS.items():
        if name not in present:
            headers.add(name, value)
    if origins := g.get("frame_ancestors"):  # A form that other sites may embed.
        policy = _HEADERS["Content-Security-Policy"]
        headers["Content-Security-Policy"] = policy.replace("ancestors 'none'", f"ancestors {' '.join(origins)}")
    if request.endpoint != "static" and (request.endpoint != "look.logo" or response.status_code >= 400):
        headers["Cache-Control"] = "no-store"
    return response
