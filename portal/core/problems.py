"""A broken rule of the domain. Pages and the API each render it in one place."""

from portal.core.i18n.translation import _

FieldErrors = dict[str, list[str]]


class Problem(Exception):
    def __init__(
        self, status: int, code: str, message: str, errors: FieldErrors | None = None, retry_after: int | None = None
    ) -> None:
        super().__init__(message)
        self.status, self.code, self.message = status, code, message
        self.errors = errors or {}
        self.headers = {"Retry-After": str(retry_after)} if retry_after else {}

    def __reduce__(self) -> tuple[object, ...]:
        """So that it can come back from another process."""
        return type(self), (self.status, self.code, self.message), self.__dict__


def invalid(field: str, message: str, code: str = "validation_failed") -> Problem:
    return Problem(422, code, message, {field: [message]})


def conflict(code: str, message: str, field: str | None = None) -> Problem:
    return Problem(409, code, message, {field: [message]} if field else None)


def too_large(field: str, message: str) -> Problem:
    return Problem(413, "too_large", message, {field: [message]})


def not_found() -> Problem:
    return Problem(404, "not_found", _("This does not exist, or has been deleted."))


def forbidden() -> Problem:
    return Problem(403, "forbidden", _("You do not have permission to do this."))
