"""A claim, and the entry that checking it gives."""

import inspect
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal

import sympy as sp

from delaypop.ledger.printed import APPROXIMATE, DISCREPANT, UNTESTABLE, Formula, Number, Printed

Impact = Literal["conclusion", "number", "notation"]
# "narrowed" is never declared: it is what a claim becomes when only its narrower reading holds.
Declared = Literal["paper", "example", "reconstruction", "definition"]
Basis = Declared | Literal["narrowed"]
Check = Callable[[], Any]


@dataclass(frozen=True)
class Finding:
    """A check's value, with a sentence of computed numbers to end the explanation."""

    value: Any
    note: str


@dataclass(frozen=True)
class Entry:
    """One checked claim.

    `impact` is None unless the verdict is `discrepant`. `basis` is what the check rests on, or None
    if nothing was computed. `conclusion` is the `name` of the conclusion that it bears on, or None.
    """

    id: str
    paper: str
    location: str
    claim: str
    printed: str
    computed: str | None
    verdict: str
    impact: Impact | None
    explanation: str
    basis: Basis | None = None
    conclusion: str | None = None


@dataclass
class Claim:
    """A statement of a paper, and the function that computes our side of it.

    The first paragraph of the function's docstring is the statement in our words, and the rest
    is the explanation. `printed` is plain text only where the claim is untestable.
    """

    id: str
    location: str
    printed: Printed | str
    check: Check
    impact: Impact = "number"
    rests_on: Declared | None = "paper"
    second_route: Check | None = field(default=None, init=False)
    narrower: "Claim | None" = field(default=None, init=False)
    conclusion: str | None = field(default=None, init=False)

    def confirmed_by(self, route: Check) -> Check:
        """Register an independent way to the same value. Its docstring says how it works."""
        self.second_route = route
        return route

    def narrowed(self, printed: Printed | str) -> Callable[[Check], Check]:
        """Register a reading to try if the plain one fails. Its docstring gives the condition."""

        def register(check: Check) -> Check:
            self.narrower = Claim(self.id, self.location, as_rule(printed), check)
            return check

        return register

    @cached_property
    def finding(self) -> Finding:
        result = self.check()
        return result if isinstance(result, Finding) else Finding(result, "")

    @cached_property
    def plain_verdict(self) -> str:
        """The verdict on the statement as it stands, before any narrower reading."""
        if isinstance(self.printed, str) or self.rests_on == "reconstruction":
            return UNTESTABLE
        return self.printed.verdict(self.finding.value)

    @property
    def basis(self) -> Basis | None:
        rescued = self._tried and self._tried.verdict != DISCREPANT
        return "narrowed" if rescued else self.rests_on

    @property
    def verdict(self) -> str:
        return APPROXIMATE if self.basis == "narrowed" else self.plain_verdict

    def entry(self, *, math_markup: bool = False) -> Entry:
        """Run the check, once, and describe the outcome. `math_markup` typesets formulas."""
        statement, *explanation = self._prose
        printed, computed = self._sides(math_markup)
        if self._tried:
            sides = zip((printed, computed), self._tried._sides(math_markup), strict=True)
            printed, computed = (f"{plain}. Narrowed: {narrow}" for plain, narrow in sides)
            explanation += self._tried._prose
        return Entry(
            id=self.id,
            paper=self.id.partition(".")[0],
            location=self.location,
            claim=statement,
            printed=printed,
            computed=computed,
            verdict=self.verdict,
            impact=self.impact if self.verdict == DISCREPANT else None,
            explanation=" ".join(filter(None, explanation)),
            basis=self.basis,
            conclusion=self.conclusion,
        )

    @property
    def _tried(self) -> "Claim | None":
        return self.narrower if self.plain_verdict == DISCREPANT else None

    @property
    def _prose(self) -> list[str]:
        return [*paragraphs(self.check), self.finding.note]

    def _sides(self, math_markup: bool) -> tuple[str, str | None]:
        value = self.finding.value
        if isinstance(self.printed, str):
            return self.printed, None
        if math_markup and isinstance(self.printed, Formula):
            return f"${sp.latex(self.printed.expression)}$", f"${sp.latex(value)}$"
        return str(self.printed), self.printed.describe_value(value)


def as_rule(printed: Printed | str) -> Printed:
    return Number(printed) if isinstance(printed, str) else printed


def paragraphs(function: Check) -> list[str]:
    """The paragraphs of a function's docstring, each on one line."""
    return [" ".join(part.split()) for part in (inspect.getdoc(function) or "").split("\n\n")]
