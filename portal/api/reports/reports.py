"""Live figures, exports and the paper list."""

from typing import Any

from flask import Response
from pydantic import Field, create_model

from portal.accounts.permissions import Permission
from portal.api.kit.access import requires, routes
from portal.api.kit.shapes import Started, with_repeats
from portal.core import clock
from portal.core.audit import Door
from portal.core.fields import Fields, Line
from portal.festivals.models import Festival
from portal.festivals.read_only import allowed_when_closed
from portal.programme.sub_events import SubEventFilter
from portal.reports import dashboard, paper_list, traffic
from portal.reports.exports import offered
from portal.reports.exports.downloads import FILE_ANSWER

blueprint = routes("Reports")


@blueprint.get("/stats")
@requires(Permission.VIEW_REPORTS)
@blueprint.input(traffic.StatsQuery, location="query", arg_name="query")
@blueprint.output(traffic.Stats)
def read_stats(festival: Festival, query: traffic.StatsQuery) -> traffic.Stats:
    """Count the latest scans."""
    return traffic.stats(festival, query, clock.now())


@blueprint.get("/dashboard")
@requires(Permission.VIEW_REPORTS)
@blueprint.input(SubEventFilter, location="query", arg_name="query")
@blueprint.output(dashboard.Dashboard)
def read_dashboard(festival: Festival, query: SubEventFilter) -> dashboard.Dashboard:
    """Read what the live dashboard shows.

    It can be a few seconds old, as `at` says.
    """
    return dashboard.shared_dashboard(festival, clock.now(), query)


@blueprint.post("/paper-lists")
@allowed_when_closed
@requires(Permission.EXPORT)
@blueprint.input(paper_list.PaperListFields, arg_name="fields")
@blueprint.output(Started, 202)
def print_paper_list(festival: Festival, fields: paper_list.PaperListFields) -> Started:
    """Print who may pass a checkpoint on a day, as a PDF."""
    return Started(job_id=paper_list.start(festival, fields, Door.API).id)


def _offer(name: str, filters: type[Fields]) -> None:
    """A route for each export, so that its filters are described."""
    word = name.replace("-", "_")
    table: Any = (Line, Field(None, description="One of a report's tables. A CSV file has the main one unless told."))
    query_shape = create_model(f"{name.title().replace('-', '')}ExportQuery", __base__=filters, table=table)

    @blueprint.get(f"/exports/{name}.<string:suffix>", endpoint=f"export_{word}")
    @requires(Permission.EXPORT)
    @blueprint.input(query_shape, location="query", arg_name="query")
    @blueprint.doc(summary=f"Export {name}", operation_id=f"export_{word}", responses={200: FILE_ANSWER})
    def export(festival: Festival, suffix: str, query: Fields) -> Response:
        return offered.download(festival, name, suffix, with_repeats(query), query.model_dump()["table"], Door.API)


for _name, _export in offered.EXPORTS.items():
    _offer(_name, _export.filters)
