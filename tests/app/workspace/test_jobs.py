"""Which jobs are kept, paused and abandoned."""

import threading
from itertools import count

import pytest

from tests import plain
from tnd_app.workspace.jobs import KEPT_OF_A_KIND, Jobs, Task

CITY = plain.random_city(3)


def quick(number, kind="quick"):
    return Task(kind, CITY, number, lambda job: iter([number]))


def until_stopped(number):
    def work(job):
        yield job.stop.wait(60)

    return Task("slow", CITY, number, work)


@pytest.fixture
def jobs():
    jobs = Jobs()
    yield jobs
    jobs.keep_only(())


def test_looking_for_a_job_neither_starts_it_nor_stops_another(jobs):
    running = jobs.start(until_stopped(1))
    assert jobs.find(until_stopped(2)) is None and jobs.results(until_stopped(2)) == []
    assert jobs.find(until_stopped(1)) is running and running.busy and not running.stop.is_set()


def test_starting_a_job_abandons_a_busy_one_of_its_kind_only(jobs):
    first = jobs.start(until_stopped(1))
    jobs.start(quick(1))
    assert not first.stop.is_set()
    jobs.start(until_stopped(2))
    assert first.stop.is_set() and jobs.find(until_stopped(1)) is None  # its cut-short result is never found


def test_a_pausable_job_rests_for_another_and_goes_on_from_where_it_was(jobs):
    allowed = threading.Semaphore(0)

    def work(job):
        for number in count():
            allowed.acquire()
            yield number

    first, second = (Task("links", CITY, name, work, pausable=True) for name in "AB")
    job = jobs.start(first, 5)
    jobs.start(second, 0)
    allowed.release(5)
    assert job.wait(60) and job.results == [0]
    assert jobs.start(first, 3) is job and job.wait(60) and job.results == [0, 1, 2]


def test_the_job_that_was_started_longest_ago_is_evicted(jobs):
    jobs.start(quick(0, "other")).wait(60)
    for number in [*range(KEPT_OF_A_KIND + 1), 0, "new"]:
        jobs.start(quick(number)).wait(60)
    assert [number for number in range(KEPT_OF_A_KIND + 1) if not jobs.find(quick(number))] == [1]
    assert jobs.results(quick(0, "other")) == [0]
