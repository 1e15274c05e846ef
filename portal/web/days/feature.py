"""What the pages of `days` add to the application."""

from portal.festivals import day_lists
from portal.web.days import strips
from portal.web.kit.declarations import TemplateFilter, TemplateGlobal

DECLARATIONS = [
    TemplateGlobal("strip_of", strips.strip_of),
    TemplateFilter("days", day_lists.in_words),
]
