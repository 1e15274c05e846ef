"""What the pages of `campaigns` add to the application."""

from portal.campaigns import merge_fields
from portal.core import markdown
from portal.web.campaigns import choosing
from portal.web.kit.declarations import TemplateFilter, TemplateGlobal

DECLARATIONS = [
    TemplateFilter("markdown", markdown.to_html),
    TemplateGlobal("audience_choices", choosing.choices),
    TemplateGlobal("merge_fields", merge_fields.MEANINGS.items),
]
