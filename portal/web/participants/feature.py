"""What the pages of `participants` add to the application."""

from portal.core.i18n.translation import N_
from portal.participants import cancelling
from portal.participants.blocks import any_in as has_blocks
from portal.participants.photos import photo_url
from portal.web.kit.declarations import JobPage, NamedPage, Pages, TemplateFilter, TemplateGlobal
from portal.web.participants import blocks, crowd_types, duplicates, groups, lifecycle, person, photos, types

DECLARATIONS = [
    Pages(groups.blueprint, under="People"),
    Pages(crowd_types.blueprint, under="People"),
    NamedPage(N_("Crowd types"), "crowd_types.index"),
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
    JobPage("photos", "participants/photos/job.html"),
    TemplateGlobal("photo_url", photo_url),
    TemplateFilter("group_options", groups.group_options),
    NamedPage(N_("Groups"), "groups.index"),
    NamedPage(N_("Likely duplicates"), "duplicates.index"),
    NamedPage(N_("Blocks"), "blocks.index"),
    NamedPage(N_("Add a person"), "person.edit"),
    NamedPage(N_("Import photos"), "photos.import_zip"),
]
