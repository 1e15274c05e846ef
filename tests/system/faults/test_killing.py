"""SIGKILL, which leaves no time to tidy up."""

import psutil
import pypdfium2
import pytest

from portal.badges.models import PrintedBadge
from portal.credentials.models import Credential
from portal.entitlements.models import Entitlement
from portal.participants.models import Participant
from tests.support.faults import attempts_at, count, half_way, kill, let_time_pass, names, still_running
from tests.support.waiting import wait_until

pytestmark = pytest.mark.slow

PEOPLE = 1500


def test_server_killed_in_a_rush_starts_again_with_every_answered_scan(victim, canteen):
    with canteen.rush():
        kill([psutil.Process(victim.process.pid), *victim.children()])
        wait_until(lambda: canteen.unanswered)
    victim.start()
    assert "Traceback" not in victim.output
    canteen.check_books()
    assert canteen.refusals == []
    assert canteen.fest.import_list("crew.csv")["created"] == 3


def test_web_server_that_dies_in_a_rush_is_started_again(victim, canteen):
    with canteen.rush():
        kill(victim.children("web server"))
        canteen.wait_for_answers()
    assert "The web server stopped" in victim.output
    canteen.check_books()


def test_import_evaluation_and_print_run_each_finish_after_their_worker_is_killed(victim):
    fest = victim.new_owner().running_festival()

    def cut_off(started, lane="long"):
        with half_way(victim, started):
            kill(victim.children(f"{lane} worker"))
        let_time_pass(victim, started)
        result = fest.finish(started)["result"]
        assert attempts_at(victim, started) == 2
        return result

    assert cut_off(fest.upload(names(PEOPLE)))["created"] == PEOPLE
    assert [count(victim, model, festival_id=fest.id) for model in (Participant, Credential)] == [PEOPLE, PEOPLE]

    cut_off(fest.rule(fest.item(), "all_participants"), "urgent")
    assert count(victim, Entitlement, festival_id=fest.id) == PEOPLE

    ids = [person["id"] for person in fest.all("participants")[:300]]
    result = cut_off(fest.post("badges", participant_ids=ids, only="unprinted"))
    assert len(pypdfium2.PdfDocument(fest.get(result["download_url"]).content)) == result["pages"]
    assert result["printed"] == 300
    assert [count(victim, PrintedBadge, participant_id=each) for each in (ids[0], ids[-1])] == [1, 1]


def test_children_end_when_serve_alone_is_killed_and_their_job_is_not_lost(victim):
    fest, children = victim.new_owner().running_festival(), victim.children()
    started = fest.upload(names(PEOPLE))
    with half_way(victim, started):
        victim.process.kill()
        wait_until(lambda: not victim.app.extensions["redis"].attempt(lambda client: client.ping(), False))
    victim.start()
    wait_until(lambda: not still_running(children), 30)
    let_time_pass(victim, started)
    fest.finish(started)
    assert count(victim, Participant, festival_id=fest.id) == PEOPLE
