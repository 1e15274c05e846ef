"""What the pages of `extra_fields` add to the application."""

from portal.extra_fields import values
from portal.web.kit.declarations import TemplateFilter

DECLARATIONS = [TemplateFilter("field_value", values.in_words)]
