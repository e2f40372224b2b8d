import re

import sympy as sp

from delaypop.papers.lewis import algebra
from delaypop.papers.lewis.claims import ledger
from delaypop.papers.lewis.scan import DIFFERENCES
from delaypop.papers.lewis.symbols import delta, gamma, n, s, t

NUMBERS = [difference.number for difference in DIFFERENCES]


def test_each_equation_is_listed_once_and_in_order():
    assert sorted(set(NUMBERS), key=lambda text: (int(text.rstrip("ab")), text)) == NUMBERS


def test_no_claim_about_an_equation_that_differs_is_judged():
    for claim in ledger:
        place = re.sub(r"(after|before) eq\. \(\w+\)", "", claim.location)
        if set(re.findall(r"\((\w+)\)", place)) & set(NUMBERS):
            assert claim.verdict == "untestable", claim.id


def test_the_derived_transfer_is_the_transform_of_the_adults_that_one_pulse_leaves():
    adults = n * gamma * sp.exp(-delta * (t - 3)) * sp.Heaviside(t - 3)
    transform = sp.laplace_transform(adults, t, s, noconds=True)
    assert sp.simplify(transform - algebra.adult_transfer()) == 0


def test_the_derived_forms_show_what_the_copy_lacks():
    lacking = {"4a": r"\delta N", "13": "k N", "13a": r"- \delta", "28": "e^{- 3 s}"}
    lacking |= {"16": "T_{G} - {T}'_{O}", "18": "{T}'_{O}"}
    lacking |= dict.fromkeys(["27a", "27b"], r"t - 3 \right)} - \delta N")
    for difference in DIFFERENCES:
        if part := lacking.get(difference.number):
            assert part in difference.derived and part not in difference.copy
