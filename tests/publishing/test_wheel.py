import json
import os
import subprocess
import sys
import zipfile
from dataclasses import asdict

import nbformat
import pytest

from delaypop import audit
from publishing import ROOT

# The audit and the forecasts must not need the book's tools.
AUDIT = """
import sys
sys.modules.update(dict.fromkeys(["IPython", "sphinx", "plotly", "jitcdde"]))
import delaypop.cli
from delaypop.against_data import forecasts, woodpigeons
forecasts.forecasts(1994), woodpigeons.trend()
assert delaypop.cli.main(["audit", "--format", "json"]) == 0
"""
SAY_WHERE = "import sys, delaypop.datasets; print(delaypop.datasets.DATA, file=sys.stderr)"


@pytest.fixture(scope="module")
def away(tmp_path_factory):
    """A folder outside the checkout, with the wheel unpacked in `site`."""
    folder = tmp_path_factory.mktemp("wheel")
    build = [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", folder]
    subprocess.run(build, cwd=ROOT, check=True, capture_output=True)
    zipfile.ZipFile(next(folder.glob("*.whl"))).extractall(folder / "site")
    return folder


def run_from_the_wheel(code, away):
    result = subprocess.run(
        [sys.executable, "-c", f"{code}\n{SAY_WHERE}"],
        cwd=away,
        env=os.environ | {"PYTHONPATH": str(away / "site"), "PYTHONUTF8": "1"},
        capture_output=True,
        encoding="utf-8",
    )
    assert result.stderr.strip() == str(away / "site" / "delaypop" / "data")
    return result.stdout


def test_a_wheel_gives_the_same_ledger(away):
    assert json.loads(run_from_the_wheel(AUDIT, away)) == [asdict(entry) for entry in audit()]


def test_a_wheel_runs_the_chapter_on_real_populations(away):
    cells = nbformat.read(ROOT / "notebooks" / "against_data.ipynb", 4).cells
    code = "\n".join(cell.source for cell in cells if cell.cell_type == "code")
    assert "They multiply" in run_from_the_wheel(code, away)
