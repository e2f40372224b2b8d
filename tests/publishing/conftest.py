import pytest

from publishing import SITE, browser
from tests.conftest import require


@pytest.fixture(scope="session")
def site():
    """The one build that every test reads."""
    assert (SITE / "index.html").is_file(), "run `make book` first"
    return SITE


@pytest.fixture(scope="session")
def chromium():
    require(browser.find(), "needs Chromium or Chrome on the PATH")
    with browser.launch() as running:
        yield running
