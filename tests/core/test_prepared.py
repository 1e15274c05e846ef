"""Prepared statements go past SQLAlchemy, and must fail as if they had not."""

import pytest
from sqlalchemy import func, insert, literal, select
from sqlalchemy.exc import DBAPIError, IntegrityError

from portal.core.db import work
from portal.core.db.prepared import Prepared
from portal.core.http.failures import as_problem
from portal.zones.models import Tally


def test_broken_constraint_is_an_integrity_error(app, fest):
    row = {"zone_id": 10**12, "day": func.current_date(), "people": 1}
    with pytest.raises(IntegrityError), app.app_context(), work.unit_of_work():
        Prepared(insert(Tally.table()).values(row)).write([{}])


def test_connection_that_is_cut_off_is_an_outage_and_is_replaced(app, database_url):
    if database_url is None:
        pytest.skip("SQLite has no connection to lose.")
    with app.app_context():
        with pytest.raises(DBAPIError) as failure, work.unit_of_work():
            Prepared(select(func.pg_terminate_backend(func.pg_backend_pid()))).all({})
        assert failure.value.connection_invalidated
        assert as_problem(failure.value).status == 503
        assert Prepared(select(literal("100%").label("text"))).first({}).text == "100%"
