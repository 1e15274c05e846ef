"""Addresses that leave the page: in the API, on paper and in mail."""

from typing import Any

from flask import current_app, has_request_context, request

from portal.core.settings import current_settings


def base_url() -> str:
    settings = current_settings()
    return settings.base_url or (request.host_url.rstrip("/") if has_request_context() else settings.own_url or "")


def absolute_url(endpoint: str, **values: Any) -> str:
    """Works outside a request too."""
    return url_at(base_url(), endpoint, **values)


def url_at(origin: str, endpoint: str, **values: Any) -> str:
    """Builds a link for mail that a stranger can cause.

    Their request can name any host, so pass an origin that an organiser used.
    """
    return (current_settings().base_url or origin) + current_app.url_map.bind("").build(endpoint, values)
