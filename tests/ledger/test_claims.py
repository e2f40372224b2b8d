import csv
import io

import pytest

from delaypop.ledger import Finding, Ledger
from delaypop.ledger.render import as_csv, as_markdown, counts


def declare(ledger, printed):
    @ledger.claim("half", location="§1", printed=printed, impact="conclusion")
    def half():
        """-x* is <b>half</b> | of one.

        Because.
        """
        return Finding(0.5, "It is 0.5.")

    return half


def test_the_impact_counts_only_for_a_discrepancy():
    right, wrong = (declare(Ledger("p"), printed).entry() for printed in ("0.5", "0.7"))
    assert (right.id, right.verdict, right.impact) == ("p.half", "reproduced", None)
    assert (wrong.verdict, wrong.impact) == ("discrepant", "conclusion")
    assert wrong.explanation == "Because. It is 0.5."


def test_an_id_is_never_reused():
    ledger = Ledger("p")
    declare(ledger, "1")
    with pytest.raises(ValueError, match="already taken"):
        declare(ledger, "2")


def test_text_stays_text_in_a_page_and_a_spreadsheet():
    entries = [declare(Ledger("p"), "-0.5").entry()]
    assert r"-x\* is \<b\>half\</b\> \| of one." in as_markdown(entries)
    (row,) = csv.DictReader(io.StringIO(as_csv(entries)))
    assert (row["claim"][:3], row["printed"]) == (" -x", "-0.5")


def claim_that(ledger, name, kind):
    """A claim whose value is 0.5, of the kind named."""
    printed = "0.5" if kind in ("holds", "reconstruction", "definition") else "0.7"
    basis = kind if kind in ("reconstruction", "definition") else "paper"
    impact = "number" if kind == "misprint" else "conclusion"

    @ledger.claim(name, location="§1", printed=printed, basis=basis, impact=impact)
    def claim():
        """A half."""
        return 0.5

    if kind in ("narrowed", "fails twice"):

        @claim.narrowed("0.2")
        def narrower():
            """Of two fifths."""
            return 0.2 if kind == "narrowed" else 0.4

    return claim


@pytest.mark.parametrize(
    ("kind", "verdict", "basis"),
    [
        ("holds", "reproduced", "paper"),
        ("narrowed", "approximate", "narrowed"),
        ("fails twice", "discrepant", "paper"),
        ("reconstruction", "untestable", "reconstruction"),
        ("definition", "reproduced", "definition"),
    ],
)
def test_the_basis_limits_the_verdict(kind, verdict, basis):
    entry = claim_that(Ledger("p"), "a", kind).entry()
    assert (entry.verdict, entry.basis) == (verdict, basis)


def test_a_narrowed_entry_gives_both_checks():
    entry = claim_that(Ledger("p"), "a", "narrowed").entry()
    assert (entry.printed, entry.computed) == ("0.7. Narrowed: 0.2", "0.500. Narrowed: 0.200")
    assert entry.explanation == "Of two fifths."


def test_a_definition_is_in_no_count_and_states_no_conclusion():
    ledger = Ledger("p")
    entries = [claim_that(ledger, kind, kind).entry() for kind in ("holds", "definition")]
    assert counts(entries) == {"reproduced": 1}
    with pytest.raises(ValueError, match="could fail"):
        ledger.conclude("c", "So.", location="§2", stated_by="definition")


@pytest.mark.parametrize(
    ("stated", "steps", "standing"),
    [
        (["holds"], ["misprint", "narrowed", "reconstruction"], "stands"),
        (["holds"], ["fails"], "stands in part"),
        (["narrowed"], [], "stands in part"),
        (["holds", "fails"], [], "stands in part"),
        (["holds", "reconstruction"], [], "stands in part"),
        (["fails", "reconstruction"], ["holds"], "does not follow"),
        (["reconstruction"], ["holds"], "cannot be tested"),
    ],
)
def test_the_standing_of_a_conclusion(stated, steps, standing):
    ledger = Ledger("p")
    claims = [claim_that(ledger, kind, kind) for kind in stated + steps]
    names = {"stated_by": " ".join(stated), "supported_by": " ".join(steps)}
    ledger.conclude("c", "So.", location="§2", **names)
    assert [each.standing for each in ledger.conclusions()] == [standing]
    assert {claim.entry().conclusion for claim in claims} == {"c"}
    with pytest.raises(ValueError, match="already bears on"):
        ledger.conclude("d", "So.", location="§2", **names)
