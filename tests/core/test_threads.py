import signal
import threading

import gmpy2
import numpy as np
import pytest

from lpx.core.clock import LimitReached, checkpoint, time_limit
from lpx.core.threads import in_parallel, thread_limit


@pytest.mark.parametrize("threads", [1, 2, 5])
def test_results_come_in_the_order_of_the_tasks_even_when_nested(threads):
    def row(i):
        return in_parallel([lambda j=j: i * j for j in range(4)])

    with thread_limit(threads):
        table = in_parallel([lambda i=i: row(i) for i in range(6)])
    assert table == [[i * j for j in range(4)] for i in range(6)]


def test_without_a_limit_all_runs_in_the_calling_thread():
    assert set(in_parallel([threading.get_ident] * 5)) == {threading.get_ident()}


def test_two_threads_are_at_work_together_time_after_time():
    meeting = threading.Barrier(2, timeout=30)
    with thread_limit(2):
        for _ in range(20):
            assert sorted(in_parallel([meeting.wait, meeting.wait])) == [0, 1]


def spin():
    while True:
        checkpoint()


@pytest.mark.parametrize("error", [KeyboardInterrupt, MemoryError])
def test_a_failure_stops_the_other_tasks_and_is_raised(error):
    def fail():
        raise error

    for tasks in ([spin, fail], [fail, spin]):
        with thread_limit(2), pytest.raises(error):
            in_parallel(tasks)


def test_the_time_limit_holds_in_every_thread():
    with thread_limit(2), time_limit(0.01), pytest.raises(LimitReached, match="time limit"):
        in_parallel([spin, spin])


def test_the_exception_is_the_one_that_a_plain_loop_would_raise():
    later_has_failed = threading.Event()

    def earlier():
        assert later_has_failed.wait(30)
        for _ in range(10_000):
            checkpoint()
        raise KeyError

    def later():
        later_has_failed.set()
        raise ValueError

    with thread_limit(3), pytest.raises(KeyError):
        in_parallel([earlier, later, spin])


def test_ctrl_c_while_the_caller_waits_ends_the_other_task_before_it_is_raised():
    meeting, ended = threading.Barrier(2, timeout=30), []

    def task():
        meeting.wait()
        if threading.get_ident() != threading.main_thread().ident:
            try:
                threading.Event().wait(0.05)
                signal.pthread_kill(threading.main_thread().ident, signal.SIGINT)
                spin()
            finally:
                ended.append(True)

    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    with thread_limit(2), pytest.raises(KeyboardInterrupt):
        in_parallel([task, task])
    signal.signal(signal.SIGINT, previous)
    assert ended


def test_a_thread_that_cannot_be_started_is_done_without(monkeypatch):
    def refuse(*_):
        raise RuntimeError("can't start new thread")

    meeting = threading.Barrier(2, timeout=30)
    with thread_limit(2):
        with monkeypatch.context() as patch:
            patch.setattr("lpx.core.threads.start_new_thread", refuse)
            assert in_parallel([threading.get_ident] * 3) == [threading.get_ident()] * 3
        assert sorted(in_parallel([meeting.wait, meeting.wait])) == [0, 1]


def test_a_thread_that_dies_before_it_answers_is_done_without(monkeypatch):
    monkeypatch.setattr("lpx.core.threads.start_new_thread", lambda *_: None)
    monkeypatch.setattr("lpx.core.threads._START_SECONDS", 0.01)
    with thread_limit(2):
        assert in_parallel([threading.get_ident] * 3) == [threading.get_ident()] * 3


def test_every_thread_has_the_callers_precision_and_error_state():
    meeting = threading.Barrier(2, timeout=30)

    def settings():
        meeting.wait()
        return (gmpy2.mpfr(1) / 3).precision, np.geterr()["divide"]

    with thread_limit(2), gmpy2.context(precision=200), np.errstate(divide="ignore"):
        assert in_parallel([settings, settings]) == [(200, "ignore")] * 2


def test_a_thread_that_falls_idle_joins_tasks_that_are_under_way():
    threads, first_is_taken = set(), threading.Event()

    def inner():
        first_is_taken.set()
        threads.add(threading.get_ident())
        threading.Event().wait(0.01 * (len(threads) == 1))

    with thread_limit(2):
        in_parallel([lambda: first_is_taken.wait(30), lambda: in_parallel([inner] * 3000)])
    assert len(threads) >= 2
