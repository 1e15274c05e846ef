"""What the pages of `reports` add to the application."""

from portal.core.i18n.translation import N_
from portal.web.kit.declarations import JobPage, MenuEntry, NamedPage, Pages, TemplateFilter, TemplateGlobal
from portal.web.reports import dashboard, exports, outlook, pages, showing

DECLARATIONS = [
    Pages(dashboard.blueprint, under="Overview"),
    Pages(exports.blueprint),
    Pages(outlook.blueprint, under="Overview"),
    Pages(pages.blueprint),
    MenuEntry(110, N_("Reports"), "chart-bar", ("reports.index",)),
    JobPage("paper_list", "reports/paper_list_job.html"),
    TemplateGlobal("traffic_chart", dashboard.traffic_chart),
    TemplateFilter("cell_text", showing.text_of),
    TemplateFilter("cell", showing.html_of),
    TemplateFilter("chart_data", showing.chart_data),
    TemplateGlobal("column_classes", showing.column_classes),
    NamedPage(N_("Live dashboard"), "dashboard.wall"),
    NamedPage(N_("Paper list"), "reports.paper"),
    NamedPage(N_("Outlook"), "outlook.index"),
]
