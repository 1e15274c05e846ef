import multiprocessing
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest

from portal.core.db.write_lock import WriteLock


def count_in_four_threads(counter):
    def count(_):
        with closing(WriteLock(f"{counter}.lock")) as lock:
            lock.acquire()
            before = int(counter.read_text())
            time.sleep(0.001)
            counter.write_text(str(before + 1))

    with ThreadPoolExecutor(4) as threads:
        list(threads.map(count, range(40)))


def test_threads_of_two_processes_go_one_at_a_time(tmp_path):
    counter = tmp_path / "counter"
    counter.write_text("0")
    other = multiprocessing.get_context("fork").Process(target=count_in_four_threads, args=(counter,))
    other.start()
    count_in_four_threads(counter)
    other.join()
    assert counter.read_text() == "80"


def test_thread_that_would_wait_for_itself_is_told_so(tmp_path):
    with closing(WriteLock(str(tmp_path / "lock"))) as first, closing(WriteLock(str(tmp_path / "lock"))) as second:
        first.acquire()
        with pytest.raises(RuntimeError, match="wait for ever"):
            second.acquire()
        first.release()
        second.acquire()
