import pytest

from web.browser import Browser


@pytest.fixture(scope="session")
def chromium(tmp_path_factory):
    browser = Browser(tmp_path_factory.mktemp("downloads"))
    yield browser
    browser.driver.quit()


@pytest.fixture
def page(chromium):
    """A wide window with nothing remembered. Any error left in its console fails the test."""
    chromium.resize(1280)
    yield chromium
    chromium.script("sessionStorage.clear(); localStorage.clear()")
    chromium.driver.get("about:blank")
    assert chromium.errors() == []
