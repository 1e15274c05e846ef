"""Reads a page's forms, and sends them as a browser would."""

from html.parser import HTMLParser
from urllib.parse import urljoin

from tests.support.pages import checked


class HtmlForm:
    def __init__(self, page_url, attributes):
        self.attributes, self.url = attributes, urljoin(page_url, attributes.get("action") or "")
        self.posts = (attributes.get("method") or "").lower() == "post"
        self.inputs = []  # Pairs of name and value.
        self.required = []  # The attributes of inputs that must be filled in.
        self.buttons = []  # The attributes of those that can be pressed.

    def filled(self, changes=None, **more):
        data = {}
        for name, value in self.inputs:
            data.setdefault(name, []).append(value)
        return data | (changes or {}) | more

    def send(self, visitor, changes=None, expect=200, **more):
        return checked(visitor.client.post(self.url, data=self.filled(changes, **more)), expect)


class _Reader(HTMLParser):
    def __init__(self, url):
        super().__init__()
        self.url, self.forms, self.form, self.open, self.disabled = url, [], None, None, []

    def handle_starttag(self, tag, pairs):
        found = dict(pairs)
        if tag == "form":
            self.forms.append(form := HtmlForm(self.url, found))
            self.form = form
        elif tag == "fieldset":
            self.disabled.append("disabled" in found)
        elif self.form and "disabled" not in found and not any(self.disabled):
            self._control(tag, found)

    def _control(self, tag, found):
        inputs, name, kind = self.form.inputs, found.get("name"), found.get("type")
        if tag == "button" and kind in (None, "submit"):
            self.form.buttons.append(found)
        elif tag == "option" and self.open:
            if "selected" in found or inputs[-1][1] is None:
                inputs[-1][1] = found.get("value") or ""
            self.open.setdefault("choices", []).append(found.get("value") or "")
        elif tag in ("input", "select", "textarea") and name and kind != "file":
            self.form.required += [found] * ("required" in found)
            if tag != "input":
                self.open = found | {"tag": tag, "choices": found.setdefault("choices", [])}
                inputs.append([name, None if tag == "select" else ""])
            elif kind not in ("checkbox", "radio") or "checked" in found:
                inputs.append([name, found.get("value") or ""])

    def handle_data(self, text):
        if self.open and self.open["tag"] == "textarea":
            self.form.inputs[-1][1] += text.replace("\n", "\r\n")

    def handle_endtag(self, tag):
        if tag in ("select", "textarea"):
            self.open = None
        elif tag == "fieldset":
            self.disabled.pop()
        elif tag == "form":
            self.form = None


def forms_in(text, url):
    reader = _Reader(str(url))
    reader.feed(text)
    return reader.forms


def form_on(page, action=None):
    """The page's form that posts to an address with this ending, or else to the page itself."""
    ending = action or page.url.path
    return next(
        form for form in forms_in(page.text, page.url) if form.posts and form.url.partition("?")[0].endswith(ending)
    )
