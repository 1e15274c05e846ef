"""What the API routes of `wallets` add to the application."""

from portal.api.kit.access import Routes
from portal.api.wallets import passes

DECLARATIONS = [Routes(passes.blueprint)]
