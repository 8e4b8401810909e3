import pytest

from tests.browser import Planner, chromium, server


@pytest.fixture(scope="module")
def browser():
    with chromium() as browser:
        yield browser


@pytest.fixture(scope="module")
def address():
    with server() as address:
        yield address


@pytest.fixture
def planner(browser, address):
    planner = Planner(browser, address)
    yield planner
    assert planner.page.get_by_test_id("stException").count() == 0
    assert (planner.blocked, planner.errors) == ([], [])
    planner.context.close()
