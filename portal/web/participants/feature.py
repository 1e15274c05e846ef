"""What the pages of `participants` add to the application."""

from portal.participants.photos import photo_url
from portal.web.kit.declarations import JobPage, Pages, TemplateFilter, TemplateGlobal
from portal.web.participants import groups, person, photos

DECLARATIONS = [
    Pages(groups.blueprint, under="People"),
    Pages(person.blueprint, under="People"),
    Pages(photos.blueprint, under="People"),
    JobPage("photos", "participants/photos/job.html"),
    TemplateGlobal("photo_url", photo_url),
    TemplateFilter("group_options", groups.group_options),
]
