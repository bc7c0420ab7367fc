import pytest

from web.browser import Browser, visit


@pytest.fixture(scope="session")
def chromium(tmp_path_factory):
    browser = Browser(tmp_path_factory.mktemp("downloads"))
    yield browser
    browser.driver.quit()


@pytest.fixture
def page(chromium, start_daemon):
    """Asking for `start_daemon` makes the page close before a daemon that it may still call."""
    with visit(chromium):
        yield chromium
