"""What questions add to the application."""

from portal.questions import labels

DECLARATIONS = [*labels.DECLARATIONS]
