"""Numbers as they are spelled in different countries."""

import math
import re
from collections.abc import Sequence
from decimal import Decimal
from itertools import pairwise
from typing import NamedTuple

from delaypop.tables._source import Stored, Unsaved, note

BLANKS = {"", "-", "–", "—", "−", "--", ".", "·"}
_MISSING = BLANKS | {
    "..",
    "na",
    "n/a",
    "n.a.",
    "#n/a",
    "<na>",
    "nan",
    "null",
    "none",
    "nd",
    "?",
    "missing",
}
_PLAIN = re.compile(r"\d+(?:\.\d+)?", re.ASCII)
_CLEAR_POINT = re.compile(r"\d+\.(?:\d\d?|\d{4,})")
_POWER_OF_TEN = re.compile(r" ?[×x*] ?10(?:\^|\*\*)\{?([-+]?\d+)\}?$")
_MARK = re.compile(r"(?:[*†‡§¶¹²³⁴-⁹ᵃ-ᵉ?]+| ?(?:±|\+/-) ?[\d.,]+| ?\([^()]*\)| ?\[[^\[\]]*\])+$")


def _pattern(point: str, group: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?:[{group} '’_]\d{{3}})+|[1-9]\d?(?:,\d\d)+,\d{{3}}"
    return re.compile(
        rf"([-+]?)(?=[{point}]?\d)({grouped}|\d*)(?:[{point}](\d*))?(?:[eE]([-+]?\d{{1,4}}))?( ?%)?"
    )


_SPELLINGS = {".": _pattern(".", ","), ",": _pattern(",", ".")}


class Cell(NamedTuple):
    text: str
    row: int
    column: int  # counted from 1
    heading: str = ""

    def __str__(self) -> str:
        shown = self.text if len(self.text) <= 40 else f"{self.text[:37]}..."
        heading = f" ({self.heading})" if self.heading else ""
        return f"row {self.row}, column {self.column}{heading}: {shown!r}"


def is_missing(text: str) -> bool:
    return text.casefold() in _MISSING


def is_number(text: str) -> bool:
    if isinstance(text, Unsaved):
        return True  # so that it is refused where it is needed, and not passed over
    return bool(_PLAIN.fullmatch(text) or _match(text, ".") or _match(text, ","))


def is_figure(text: str) -> bool:
    """Whether this is a number, perhaps with a footnote's mark or a margin of error."""
    return is_number(text) or (len(text) < 100 and is_number(_MARK.sub("", text)))


def without_marks(cells: Sequence[Cell]) -> list[Cell]:
    # 10³ may be a power.
    marked = {c for c in cells if not is_number(c.text) and is_figure(c.text)}
    marked = {c for c in marked if not re.fullmatch("10[¹²³⁴-⁹]", c.text)}
    if marked:
        first = next(cell for cell in cells if cell in marked)
        note(f"{first} was read without its mark ({len(marked):,} such cells in all)")
    return [c._replace(text=_MARK.sub("", c.text)) if c in marked else c for c in cells]


def read_numbers(
    cells: Sequence[Cell], decimal: str | None, delimiter: str | None
) -> list[Decimal]:
    """The cells' values, with their printed digits. All share one decimal mark."""
    if decimal not in (None, ".", ","):
        raise ValueError(f"--decimal must be '.' or ',', not {decimal!r}")
    point = decimal or _decimal_mark(cells, delimiter)
    values = []
    for cell in cells:
        if _PLAIN.fullmatch(cell.text) and (point == "." or "." not in cell.text):
            values.append(Decimal(cell.text))
            continue
        if isinstance(cell.text, Unsaved):
            raise ValueError(
                f"{cell} is a formula with no stored value, in cell {cell.text.place}: open the "
                "workbook in a spreadsheet program and save it"
            )
        match = _match(cell.text, "." if isinstance(cell.text, Stored) else point)
        if not match:
            why = f" with {point!r} as the decimal mark (see --decimal)" * is_number(cell.text)
            raise ValueError(f"{cell} is not a number{why}")
        values.append(_value(match))
    return values


def _match(text: str, point: str) -> re.Match[str] | None:
    text = text.replace("−", "-").replace("–", "-")
    return _SPELLINGS[point].fullmatch(_POWER_OF_TEN.sub(r"e\1", text) if "10" in text else text)


def _value(match: re.Match[str]) -> Decimal:
    sign, whole, fraction, exponent, percent = match.groups("")
    digits = whole if whole.isdigit() else re.sub(r"\D", "", whole)
    return Decimal(f"{sign}{digits or 0}.{fraction}e{int(exponent or 0) - 2 * bool(percent)}")


def _decimal_mark(cells: Sequence[Cell], delimiter: str | None) -> str:
    votes = {".": 0, ",": 0}
    unclear = []
    for cell in cells:
        if _CLEAR_POINT.fullmatch(cell.text) and not isinstance(cell.text, Stored):
            votes["."] += 1
        elif ("." in cell.text or "," in cell.text) and not isinstance(cell.text, Stored):
            marks = [point for point in votes if _match(cell.text, point)]
            if len(marks) == 1:
                votes[marks[0]] += 1
            elif marks:
                unclear.append(cell)
    if not unclear:
        return max(votes, key=votes.__getitem__)
    mark = "." if "." in unclear[0].text else ","
    other = "," if mark == "." else "."
    # One mistyped 1,25 must not turn a column of thousands into fractions.
    grouped = _groups_thousands(cells, mark)
    if grouped and votes[mark] < len(unclear):
        return other
    if any(votes.values()):
        return max(votes, key=votes.__getitem__)
    if grouped is False or (mark == "." and delimiter != ";"):
        return mark
    if mark == "," and delimiter in (",", ";"):
        point = "." if delimiter == "," else ","
        value = read_numbers(unclear[:1], point, delimiter)[0]
        note(f"{unclear[0]} was read as {value}; if that is wrong, give --decimal")
        return point
    small, large = (read_numbers(unclear[:1], point, delimiter)[0] for point in (mark, other))
    raise ValueError(
        f"{unclear[0]} may be {large} or {small}: give --decimal '{other}' for the first, "
        f"or --decimal '{mark}' for the second"
    )


def _groups_thousands(cells: Sequence[Cell], mark: str) -> bool | None:
    """Judge by the neighbours: after 950, 1,252 is a thousand and more. None if they cannot say."""
    as_point = as_group = 0.0
    for pair in pairwise(cell.text for cell in cells):
        bare, marked = sorted(pair, key=lambda text: mark in text)
        if re.fullmatch(r"[1-9]\d{0,5}", bare) and re.fullmatch(
            rf"[1-9]\d?\d?[{mark}]\d{{3}}", marked
        ):
            ratio = float(marked.replace(mark, ".")) / int(bare)
            as_point += abs(math.log(ratio))
            as_group += abs(math.log(1000 * ratio))
    if max(as_point, as_group) <= 2 * min(as_point, as_group):
        return None
    return as_group < as_point
