import os
import shutil

import pytest
from hypothesis import settings

from publishing import ROOT

settings.register_profile("quick", max_examples=40, derandomize=True, deadline=None, database=None)
settings.load_profile("quick")


def require(present, reason):
    """Skip where something is absent, except in CI, where nothing may skip."""
    if not present:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)


def pytest_collection_modifyitems(items):
    for item in items:
        if "shared" in getattr(item, "fixturenames", ()):
            item.add_marker("outside_data")


@pytest.fixture(scope="session")
def shared():
    """The folder of outside test data, which the project may not redistribute."""
    folder = ROOT.parent / "shared"
    require((folder / "outside").is_dir(), "needs the outside data in ../shared")
    return folder


@pytest.fixture(scope="session")
def c_compiler():
    require(shutil.which("cc") or shutil.which("gcc"), "jitcdde needs a C compiler")
