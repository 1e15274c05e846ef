"""What the pages of `days` add to the application."""

from portal.days import on_site
from portal.web.days import strips
from portal.web.kit.declarations import TemplateFilter, TemplateGlobal

DECLARATIONS = [
    TemplateGlobal("strip_of", strips.strip_of),
    TemplateGlobal("uses_days", on_site.are_in_use),
    TemplateFilter("days", strips.in_words),
]
