"""Problems as pages."""

from flask import g, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from portal.core.problems import Problem
from portal.web.kit.htmx import wants_partial


def problem_page(problem: Problem) -> ResponseReturnValue:
    if wants_partial():  # The page's script shows this text.
        return problem.message, problem.status, problem.headers | {"Content-Type": "text/plain; charset=utf-8"}
    if problem.status == 401:
        back = request.full_path.rstrip("?") if request.method == "GET" and request.path != "/" else None
        return redirect(url_for("accounts.login", next=back))
    back = request.referrer if (request.referrer or "").startswith(request.host_url) else None
    g.pop("festival", None)  # The database may be what failed, so this page must not need it.
    return render_template("kit/problem.html", problem=problem, back=back), problem.status, problem.headers
