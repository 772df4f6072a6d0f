import threading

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
