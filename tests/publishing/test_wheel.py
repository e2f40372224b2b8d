import json
import os
import subprocess
import sys
import zipfile
from dataclasses import asdict

from delaypop import audit
from publishing import ROOT

# The audit and the forecasts must not need the book's tools.
SCRIPT = """
import sys
sys.modules.update(dict.fromkeys(["IPython", "sphinx", "plotly", "jitcdde"]))
import delaypop.cli, delaypop.datasets
from delaypop.against_data import forecasts, woodpigeons
forecasts.forecasts(1994), woodpigeons.trend()
print(delaypop.datasets.DATA, file=sys.stderr)
sys.exit(delaypop.cli.main(["audit", "--format", "json"]))
"""


def test_a_wheel_gives_the_same_ledger_away_from_the_checkout(tmp_path):
    build = [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path]
    subprocess.run(build, cwd=ROOT, check=True, capture_output=True)
    zipfile.ZipFile(next(tmp_path.glob("*.whl"))).extractall(tmp_path / "site")
    result = subprocess.run(
        [sys.executable, "-c", SCRIPT],
        cwd=tmp_path,
        env=os.environ | {"PYTHONPATH": str(tmp_path / "site")},
        capture_output=True,
        encoding="utf-8",
    )
    assert result.stderr.strip() == str(tmp_path / "site" / "delaypop" / "data")
    assert json.loads(result.stdout) == [asdict(entry) for entry in audit()]
