"""Which entries of a projection matrix are births."""

import re
from collections.abc import Iterable, Sequence

import numpy as np

_AMOUNT = re.compile(r"(.+)=\s*(\d*[.,]?\d+(?:[eE][-+]?\d+)?)(?:/([1-9]\d*))?\s*")
_FAR_FEWER = 20


def doubts(matrix: np.ndarray, stages: Sequence[object]) -> tuple[str, ...]:
    """The warning that is due, if any, when the first row is taken for the births."""
    if not (reason := _reason_for_doubt(matrix, stages)):
        return ()
    return (
        f"the whole first row was counted as births, but {reason}. The net reproductive rate and "
        "the generation time depend on that, and nothing else does: mark the births with "
        '--births "TO<-FROM", or give the fertility matrix',
    )


def _reason_for_doubt(matrix: np.ndarray, stages: Sequence[object]) -> str | None:
    """What in a matrix's shape suggests that its births are not just its first row."""
    first, rest = matrix[0], matrix[1:]
    if len(back := np.argwhere(np.triu(rest, 2))):
        to, source = stages[back[0, 0] + 1], stages[back[0, 1]]
        return f"the entry {to}<-{source} may be births or clones, and not shrinkage"
    # With ages, only the last class keeps its members, and the young breed much as their elders do.
    stays = np.diag(matrix)[1:-1].any() or (len(matrix) < 3 and matrix[-1, -1])
    pauses = not np.trim_zeros(first).all()
    if first[0] and (stays or pauses or _FAR_FEWER * first[0] < first.max()):
        return f"the entry {stages[0]}<-{stages[0]} may be those who stay, as in a seed bank"
    return None


def marked_births(matrix: np.ndarray, stages: Sequence[str], marks: Iterable[str]) -> np.ndarray:
    """The part of a matrix named by marks such as "seed<-adult", "seed<-*" or "a<-b=0.4"."""
    births = np.zeros_like(matrix)
    for listed in [marks] if isinstance(marks, str) else map(str, marks):
        several = not _place(listed, stages) and len(re.findall("<-|->", listed)) > 1
        for mark in re.split("[,;]", listed) if several else [listed]:
            if not (found := _place(mark, stages)):
                raise ValueError(
                    f"--births {mark} must have the form TO<-FROM or TO<-FROM=0.4, with two of the "
                    f"stages {', '.join(stages)}"
                )
            place, amount = found
            if not matrix[place].any():
                raise ValueError(f"--births {mark}: that entry is 0; the form is TO<-FROM")
            births[place] = matrix[place] if amount is None else amount
    return births


def _place(mark: str, stages: Sequence[str]) -> tuple[tuple, float | None] | None:
    """The entries that a mark names, and its amount. A stage's name may itself hold < > or =."""
    readings: list[tuple[str, float | None]] = [(mark, None)]
    if parts := _AMOUNT.fullmatch(mark):
        readings.append((parts[1], float(parts[2].replace(",", ".")) / float(parts[3] or 1)))
    for text, amount in readings:
        for arrow in re.finditer("(?=(<-|->))", text):
            ends = [_stages(x, stages) for x in (text[: arrow.start()], text[arrow.start() + 2 :])]
            if all(ends):
                return np.ix_(*(ends if arrow[1] == "<-" else ends[::-1])), amount
    return None


def _stages(name: str, stages: Sequence[str]) -> list[int]:
    name = name.strip()
    found = [i for i, stage in enumerate(stages) if name in (stage, "*")]
    return found or [i for i, stage in enumerate(stages) if stage.casefold() == name.casefold()]
