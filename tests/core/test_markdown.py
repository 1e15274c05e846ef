"""Markdown with merge fields, as HTML and as text."""

import pytest

from portal.core.markdown import Link, fill, to_html, to_text

OWN = "https://gate.example/pass/secret"
VALUES = {"name": "<b>*Al*</b> [x](https://evil.example) {role}", "role": "Cook", "pass_link": Link(OWN)}


def test_a_value_is_neither_markup_nor_a_field():
    assert to_html("**Hi {name}**", VALUES) == (
        "<p><strong>Hi &lt;b&gt;*Al*&lt;/b&gt; [x](https://evil.example) {role}</strong></p>\n"
    )
    assert to_text("**Hi {name}**", VALUES) == fill("Hi {name}", VALUES) == f"Hi {VALUES['name']}"


@pytest.mark.parametrize(
    "text", ["<script>x</script>", "[a](javascript:alert(1))", "![a](https://a.example/p.png)", "[a](data:text/html,x)"]
)
def test_nothing_runs_and_nothing_is_fetched(text):
    html = to_html(text)
    assert not any(each in html for each in ("<script", "<img", 'href="javascript', 'href="data'))


@pytest.mark.parametrize("text", ["{pass_link}", "[Your pass]({pass_link})"])
def test_a_link_of_ours_can_be_followed(text):
    assert f'href="{OWN}"' in to_html(text, VALUES)
    assert OWN in to_text(text, VALUES)


@pytest.mark.parametrize(
    "text", ["[a](https://b.example/?x={pass_link})", "https://b.example/?x={pass_link}", "b.example/?x=`{pass_link}`"]
)
def test_a_secret_link_is_never_a_part_of_another_address(text):
    assert "x=https" not in to_html(text, VALUES) + to_text(text, VALUES)


def test_text_keeps_paragraphs_lists_and_addresses():
    written = (
        "# Storm\n\nGo *in*,\nnow.\n\n1. Tent\n2. [Map](https://a.example/m)\n   - north\n\nSee https://a.example."
    )
    assert to_text(written) == (
        "Storm\n\nGo in,\nnow.\n\n1. Tent\n2. Map (https://a.example/m)\n  - north\n\nSee https://a.example."
    )
    assert "<h3>Storm</h3>" in to_html(written)
    assert '">https://a.example</a>.' in to_html(written)
