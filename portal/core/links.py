"""Addresses that leave the page: in the API, on paper and in mail."""

from typing import Any

from flask import current_app, has_request_context, request

from portal.core.settings import current_settings


def base_url() -> str:
    return current_settings().base_url or (request.host_url.rstrip("/") if has_request_context() else "")


def absolute_url(endpoint: str, **values: Any) -> str:
    """Works outside a request too."""
    return base_url() + current_app.url_map.bind("").build(endpoint, values)
