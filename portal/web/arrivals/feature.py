"""What `arrivals` adds to the pages."""

from portal.arrivals import arrivals
from portal.web.kit.declarations import TemplateGlobal

DECLARATIONS = [
    TemplateGlobal("expects_arrivals", arrivals.are_expected),
]
