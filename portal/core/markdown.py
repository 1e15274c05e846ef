"""Markdown that an organiser wrote, as HTML and as plain text, with merge fields such as `{name}` filled in.

HTML in it stays text, and there are no pictures, so nothing is ever fetched. A field's value goes in after the Markdown
is read, so it is never taken for markup.
"""

import re
from collections.abc import Iterator, Mapping, Sequence
from functools import cache, lru_cache
from html import escape
from typing import TYPE_CHECKING
from urllib.parse import quote

from markupsafe import Markup

if TYPE_CHECKING:
    from markdown_it import MarkdownIt
    from markdown_it.token import Token

FIELD = re.compile(r"\{([a-z][a-z_]*)\}")
_FIELD_IN_AN_ADDRESS = re.compile(r"%7B([a-z][a-z_]*)%7D")
_FIELD_OR_ADDRESS = re.compile(r"(\{[a-z][a-z_]*\}|https?://[^\s<>{}]*[^\s<>{}.,;:!?)\]'\"”’])")
_FOLLOWABLE = re.compile(r"https?://|mailto:|tel:|%7B[a-z_]+_link%7D$", re.IGNORECASE)

Values = Mapping[str, str]


class Link(str):
    """A field's value that is a secret address of ours. It becomes a link, and never a part of another address."""

    __slots__ = ()


def fill(text: str, values: Values) -> str:
    """Fills the fields of a plain line, such as a subject. One that has no value stays as it is written."""
    return FIELD.sub(lambda field: values.get(field[1], field[0]), text)


def to_html(text: str, values: Values | None = None, top_heading: int = 3) -> Markup:
    """`top_heading` is the level that a `#` heading gets, to fit under the headings of the page around it."""
    return Markup("".join(_html(_tokens(text), values or {}, top_heading)))


def to_text(text: str, values: Values | None = None) -> str:
    """Keeps paragraphs and lists, drops emphasis, and puts a link's address after its words."""
    lines: list[str] = []
    numbers: list[int | None] = []  # The next number of each list that is open.
    marker = ""
    for token in _tokens(text):
        match token.type:
            case "bullet_list_open" | "ordered_list_open":
                numbers.append(int(token.attrs.get("start", 1)) if token.tag == "ol" else None)
            case "bullet_list_close" | "ordered_list_close":
                numbers.pop()
            case "list_item_open":
                number = numbers[-1]
                marker, numbers[-1] = ("- ", None) if number is None else (f"{number}. ", number + 1)
            case "inline" | "fence" | "code_block":
                words = "".join(_words(token.children or [token], values or {})).rstrip("\n")
                lines.append("  " * max(0, len(numbers) - bool(marker)) + marker + words)
                marker = ""
        if token.nesting < 1 and token.level == 0 and lines and lines[-1]:
            lines.append("")
    return "\n".join(lines).strip()


@cache
def _parser() -> "MarkdownIt":
    from markdown_it import MarkdownIt

    class Parser(MarkdownIt):
        def validateLink(self, url: str) -> bool:
            return _FOLLOWABLE.match(url) is not None

    return Parser("commonmark", {"html": False}).disable("image").enable("strikethrough")


@lru_cache(maxsize=64)
def _tokens(text: str) -> "Sequence[Token]":
    return _parser().parse(text)


def _address(token: "Token", values: Values) -> str:
    address = str(token.attrs["href"])
    if whole := _FIELD_IN_AN_ADDRESS.fullmatch(address):
        return value if isinstance(value := values.get(whole[1]), Link) else ""

    def part(field: re.Match[str]) -> str:
        value = values.get(field[1])
        return field[0] if value is None or isinstance(value, Link) else quote(value, safe="")

    return _FIELD_IN_AN_ADDRESS.sub(part, address)


def _glued_to_an_address(before: str) -> bool:
    """A mail program would make one link of both, and so hand a secret address to another site."""
    return bool(re.search(r"(://|\w\.\w+[/?#])\S*\Z", before[-2000:]))


def _filled(text: str, values: Values, before: str = "") -> str:
    def value(field: re.Match[str]) -> str:
        found = values.get(field[1], field[0])
        is_glued = isinstance(found, Link) and _glued_to_an_address(before + text[: field.start()])
        return f" {found}" if is_glued else found

    return FIELD.sub(value, text)


def _words(tokens: "Sequence[Token]", values: Values) -> Iterator[str]:
    address, said, start = "", "", 0
    for token in tokens:
        words = ""
        if token.type == "link_open":
            address, start = _address(token, values), len(said)
        elif token.type == "link_close":
            is_said = said[start:] in (address, address.partition(":")[2])
            words = f" ({address})" if address and not is_said else ""
        elif token.type in ("softbreak", "hardbreak"):
            words = "\n"
        else:
            words = _filled(token.content, values, said)
        said += words
        yield words


def _html(tokens: "Sequence[Token]", values: Values, top_heading: int) -> Iterator[str]:
    in_a_link = False
    for token in tokens:
        match token.type:
            case "inline":
                yield from _html(token.children or [], values, top_heading)
            case "text":
                yield escape(fill(token.content, values)) if in_a_link else _linked(token.content, values)
            case "softbreak" | "hardbreak":
                yield "<br>\n"
            case "code_inline":
                yield f"<code>{escape(_filled(token.content, values))}</code>"
            case "fence" | "code_block":
                yield f"<pre>{escape(_filled(token.content, values))}</pre>\n"
            case "link_open":
                address, in_a_link = _address(token, values), True
                yield _anchor(address) if address else "<a>"
            case _ if not token.hidden:
                in_a_link = in_a_link and token.type != "link_close"
                yield _tag(token, top_heading)


def _tag(token: "Token", top_heading: int) -> str:
    name = f"h{min(6, int(token.tag[1]) + top_heading - 1)}" if token.type.startswith("heading") else token.tag
    if token.nesting < 0:
        return f"</{name}>\n" if token.block else f"</{name}>"
    return f'<ol start="{int(token.attrs["start"])}">' if "start" in token.attrs else f"<{name}>"


def _anchor(address: str) -> str:
    return f'<a href="{escape(address)}" rel="noopener noreferrer">'


def _linked(text: str, values: Values) -> str:
    """Makes links of the addresses that the writer typed, and of ours, but of none in a name or an answer."""
    parts = []
    for number, part in enumerate(_FIELD_OR_ADDRESS.split(text)):
        value = values.get(part[1:-1], part) if number % 2 and part[0] == "{" else part
        is_link = isinstance(value, Link) or (number % 2 and part[0] != "{")
        parts.append(f"{_anchor(value)}{escape(value)}</a>" if is_link else escape(value))
    return "".join(parts)
