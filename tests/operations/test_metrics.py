import re

import pytest
from sqlalchemy import update
from sqlalchemy.exc import OperationalError

from portal.core import clock
from portal.core.db import work
from portal.core.db.database import db
from portal.operations.backups.last_backup import note_backup
from portal.operations.monitoring import readings
from portal.scanning.models import Device
from tests.support.offline import row, sync
from tests.support.operations import METRICS_TOKEN, reconfigured, scrape
from tests.support.server import free_port


@pytest.fixture
def operator(app):
    with reconfigured(app, metrics_token=METRICS_TOKEN) as client:
        yield client


def growth(before, after):
    return {name: value - before.get(name, 0) for name, value in after.items()}


def test_metrics_do_not_exist_without_the_setting_and_open_only_to_its_token(app, owner):
    assert owner.client.get("/metrics").status_code == 404
    with reconfigured(app, metrics_token=METRICS_TOKEN) as client:
        assert (client.get("/metrics").status_code, owner.client.get("/metrics").status_code) == (401, 401)


def test_requests_and_stored_scans_are_counted(app, fest, operator):
    lunch, ada = fest.item(), fest.person()
    fest.give(ada, lunch)
    desk, before = fest.dispenser(lunch), scrape(operator)
    for nonce in ("a", "a", "b"):
        fest.scan(desk, ada, nonce=nonce)
    sync(fest, desk, row("nobody", result="denied"))
    grown = growth(before, scrape(operator))
    assert (grown["scans_total", "granted"], grown["scans_total", "denied"]) == (1, 2)
    [route] = [rule.rule for rule in app.url_map.iter_rules() if re.fullmatch("/api/.*>/scan", rule.rule)]
    assert grown["requests_total", "POST", route, "200"] == grown["request_seconds_bucket", "+Inf", "POST", route] == 3
    assert grown["request_seconds_sum", "POST", route] > 0


def test_jobs_devices_and_backups_are_read(app, fest, operator, at):
    gate, before = fest.gate(fest.zone()), scrape(operator)
    fest.upload("crew.csv")
    device = fest.post("devices", name="Phone", checkpoint_ids=[gate["id"]])
    with app.app_context(), work.unit_of_work():
        db.session.execute(update(Device).filter_by(id=device["id"]).values(paired_at=clock.now(), waiting_scans=4))
        note_backup()
    grown = growth(before, scrape(operator))
    assert grown["jobs_waiting", "long"] + grown["jobs_waiting", "short"] == 1
    assert (grown["devices_behind",], grown["devices_waiting_scans",]) == (1, 4)
    at("Fri 12:10")
    now = scrape(operator)
    assert (now["last_backup_age_seconds",], now["workers_alive",]) == (600, 0)
    assert min(now["devices_longest_lag_seconds",], now["jobs_longest_wait_seconds",]) >= 600
    assert now["disk_free_bytes", "files"] > 0


def test_webhook_backlog_is_what_waits_to_be_sent(app, fest):
    with reconfigured(app, metrics_token=METRICS_TOKEN, webhook_allow_private=True) as operator:
        hook, before = (
            fest.post("webhooks", url=f"http://127.0.0.1:{free_port()}", events=["scan.denied"]),
            scrape(operator),
        )
        fest.scan(fest.gate(fest.zone()), "nobody")
        assert growth(before, scrape(operator))["webhook_backlog",] == 1
        fest.delete(f"webhooks/{hook['id']}")


def test_metrics_say_what_is_down(app, monkeypatch, tmp_path):
    def refuse(_now):
        raise OperationalError("", None, OSError())

    monkeypatch.setattr(readings, "of_the_database", refuse)
    with reconfigured(app, metrics_token=METRICS_TOKEN, redis_url=f"unix://{tmp_path}/none") as client:
        figures = scrape(client)
    assert (figures["database_up",], figures["redis_up",]) == (0, 0)
    assert ("scans_total", "granted") not in figures
