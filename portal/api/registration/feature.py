"""What the API routes of `registration` add to the application."""

from portal.api.kit.access import Routes
from portal.api.registration import forms, responses

DECLARATIONS = [
    Routes(forms.blueprint),
    Routes(responses.blueprint),
]
