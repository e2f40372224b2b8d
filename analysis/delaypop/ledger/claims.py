"""Claims, the ledger that collects a paper's claims, and the entries that checking gives."""

import inspect
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal

import sympy as sp

from delaypop.ledger.printed import DISCREPANT, UNTESTABLE, Formula, Number, Printed

Impact = Literal["conclusion", "number", "notation"]


@dataclass(frozen=True)
class Finding:
    """A check's value, with a sentence of computed numbers to end the explanation."""

    value: Any
    note: str


@dataclass(frozen=True)
class Entry:
    """One checked claim. `impact` is None unless the verdict is `discrepant`."""

    id: str
    paper: str
    location: str
    claim: str
    printed: str
    computed: str | None
    verdict: str
    impact: Impact | None
    explanation: str


@dataclass
class Claim:
    """A statement of a paper, and the function that computes our side of it.

    The first paragraph of the function's docstring is the statement in our words, and the rest
    is the explanation. `printed` is plain text only where the claim is untestable.
    """

    id: str
    location: str
    printed: Printed | str
    check: Callable[[], Any]
    impact: Impact = "number"
    second_route: Callable[[], Any] | None = field(default=None, init=False)

    def confirmed_by(self, route: Callable[[], Any]) -> Callable[[], Any]:
        """Register an independent way to the same value. Its docstring says how it works."""
        self.second_route = route
        return route

    @cached_property
    def finding(self) -> Finding:
        result = self.check()
        return result if isinstance(result, Finding) else Finding(result, "")

    @cached_property
    def verdict(self) -> str:
        if isinstance(self.printed, str):
            return UNTESTABLE
        return self.printed.verdict(self.finding.value)

    def entry(self, *, math_markup: bool = False) -> Entry:
        """Run the check, once, and describe the outcome. `math_markup` typesets formulas."""
        statement, *explanation = paragraphs(self.check)
        printed, value = str(self.printed), self.finding.value
        computed = None if isinstance(self.printed, str) else self.printed.describe_value(value)
        if math_markup and isinstance(self.printed, Formula):
            printed, computed = (f"${sp.latex(side)}$" for side in (self.printed.expression, value))
        return Entry(
            id=self.id,
            paper=self.id.partition(".")[0],
            location=self.location,
            claim=statement,
            printed=printed,
            computed=computed,
            verdict=self.verdict,
            impact=self.impact if self.verdict == DISCREPANT else None,
            explanation=" ".join([*explanation, self.finding.note]).strip(),
        )


class Ledger:
    """The claims of one paper, in the order in which they were declared."""

    def __init__(self, paper: str) -> None:
        self.paper = paper
        self._claims: dict[str, Claim] = {}

    def claim(
        self, name: str, *, location: str, printed: Printed | str, impact: Impact = "number"
    ) -> Callable[[Callable[[], Any]], Claim]:
        """Declare a claim. Text is a printed `Number`; `impact` counts if it proves discrepant."""
        rule = Number(printed) if isinstance(printed, str) else printed
        return lambda check: self._add(Claim(self._id(name), location, rule, check, impact))

    def untestable(
        self, name: str, *, location: str, printed: str
    ) -> Callable[[Callable[[], Finding | None]], Claim]:
        """Declare a claim that cannot be tested. The docstring says what a test would need."""
        return lambda check: self._add(Claim(self._id(name), location, printed, check))

    def __iter__(self) -> Iterator[Claim]:
        return iter(self._claims.values())

    def __getitem__(self, name: str) -> Claim:
        if self._id(name) not in self._claims:
            raise ValueError(f"{self.paper} has no claim called {name!r}")
        return self._claims[self._id(name)]

    def _id(self, name: str) -> str:
        return f"{self.paper}.{name}"

    def _add(self, claim: Claim) -> Claim:
        if claim.id in self._claims:
            raise ValueError(f"the claim id {claim.id} is already taken")
        if not claim.check.__doc__:
            raise ValueError(f"{claim.id} needs a docstring that states the claim")
        self._claims[claim.id] = claim
        return claim


def paragraphs(function: Callable[..., Any]) -> list[str]:
    """The paragraphs of a function's docstring, each on one line."""
    return [" ".join(part.split()) for part in (inspect.getdoc(function) or "").split("\n\n")]
