import os
import signal
import sys
import threading

import pytest
from helpers import refused

from fishtargets import InputError
from fishtargets.parallel.workers import Workers


def test_a_worker_killed_half_way_through_its_reply_is_replaced(tmp_path):
    def work(number):
        if number == 3 and not (tmp_path / "died").exists():
            (tmp_path / "died").touch()
            pipe = sys._getframe(1).f_locals["pipe"]
            os.write(pipe.fileno(), (10**6).to_bytes(4, "big") + b"the start of a long reply")
            os.kill(os.getpid(), signal.SIGKILL)
        return number**2

    with Workers(2) as pool:
        assert list(pool.map(work, range(8))) == [number**2 for number in range(8)]
    assert (tmp_path / "died").exists()


def test_a_task_that_kills_every_worker_ends_the_run():
    with refused("workers_lost"), Workers(2) as pool:
        list(pool.map(lambda _: os._exit(1), [0]))


def test_an_error_in_a_task_arrives_whole_and_stops_busy_workers():
    def work(number):
        if number:
            threading.Event().wait()
        raise InputError("one fault", "another")

    with pytest.raises(InputError) as caught, Workers(2) as pool:
        list(pool.map(work, range(4)))
    assert list(caught.value.problems) == ["one fault", "another"]
