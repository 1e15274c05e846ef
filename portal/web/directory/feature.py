"""What the pages of `directory` add to the application."""

from portal.core.i18n.translation import N_
from portal.web.directory import people, selection
from portal.web.kit.declarations import MenuEntry, Pages
from portal.web.kit.declarations import Department
from portal.web.directory import search_sources

DECLARATIONS = [
    Pages(people.blueprint),
    Pages(selection.blueprint, under="People"),
    MenuEntry(20, N_("People"), "users", ("people.index",), Department.WHO),
    *search_sources.DECLARATIONS,
]
