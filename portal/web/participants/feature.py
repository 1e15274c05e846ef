"""What the pages of `participants` add to the application."""

from portal.participants import cancelling
from portal.participants.blocks import any_in as has_blocks
from portal.participants.photos import photo_url
from portal.web.kit.declarations import JobPage, Pages, TemplateFilter, TemplateGlobal
from portal.web.participants import blocks, duplicates, groups, lifecycle, person, photos, types

DECLARATIONS = [
    Pages(groups.blueprint, under="People"),
    Pages(person.blueprint, under="People"),
    Pages(photos.blueprint, under="People"),
    Pages(lifecycle.blueprint, under="People"),
    Pages(duplicates.blueprint, under="People"),
    Pages(blocks.blueprint, under="People"),
    TemplateGlobal("has_blocks", has_blocks),
    TemplateGlobal("has_cancelled", cancelling.any_in),
    TemplateGlobal("resembled_by", blocks.resembled_by),
    TemplateGlobal("merge_url", duplicates.merge_url),
    TemplateGlobal("crowd_class", types.crowd_class),
    TemplateGlobal("crowd_type_of", types.crowd_type_of),
    TemplateGlobal("crowd_types_here", types.crowd_types_here),
    TemplateFilter("type_name", types.type_name),
    JobPage("photos", "participants/photos/job.html"),
    TemplateGlobal("photo_url", photo_url),
    TemplateFilter("group_options", groups.group_options),
]
