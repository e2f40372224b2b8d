import csv
import io
import json

import pytest

from delaypop.cli import main
from delaypop.papers import PAPERS

KEYS = [
    "id",
    "paper",
    "location",
    "claim",
    "printed",
    "computed",
    "verdict",
    "impact",
    "explanation",
    "basis",
    "conclusion",
]


def audit(capsys, *arguments):
    assert main(["audit", *arguments]) == 0
    output = capsys.readouterr()
    assert output.err == ""
    return output.out


def test_json_flags_appendix_a(capsys):
    claims = {c["id"]: c for c in json.loads(audit(capsys, "dbtppg", "--format", "json"))}
    total = claims["dbtppg.five-year-total"]
    assert list(total) == KEYS
    assert (total["printed"], total["computed"]) == ("576,794 pairs", "1,636,944 pairs")
    assert (total["verdict"], total["impact"]) == ("discrepant", "number")


@pytest.mark.parametrize("form", ["table", "markdown"])
def test_every_format_lists_every_claim(capsys, form):
    ids = [row["id"] for row in csv.DictReader(io.StringIO(audit(capsys, "--format", "csv")))]
    text = audit(capsys, "--format", form).replace("\\", "")
    assert {name.partition(".")[0] for name in ids} == set(PAPERS)
    assert [name for name in ids if name not in text] == []


def test_an_unknown_paper_is_bad_input(capsys):
    assert main(["audit", "pigeon"]) == 2
    output = capsys.readouterr()
    assert output.out == "" and "choose from dbtppg" in output.err
