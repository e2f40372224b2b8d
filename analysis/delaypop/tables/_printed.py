"""Matrices as programs print them or take them: MATLAB, Octave, NumPy, R and Julia."""

import re
from decimal import Decimal

from delaypop.tables._source import note

_NUMBER = r"\d+\.?\d*(?:[eE][-+]?\d+)?"
_PROMPT = re.compile(r"\s*(?:>+|julia>|In \[\d+\]:)(?: +(?=[A-Za-z_])|\s*$)")
_CAPTION = re.compile(r"\s*(?:[\w.]+ =(?: \d+×\d+)?|\d+×\d+ [\w{]+.*:|\[\[\d+\]\](?=\s*$))\s*")
_LITERAL = re.compile(
    r"\s*(?:Out\[\d+\]:\s*)?(?:[\w.]+\s*=\s*)?(?:([\w.]+)\()?(\[(?!\d+,\]|,\d+\]).*\])(.*)",
    re.DOTALL,
)
_HARMLESS_END = re.compile(r"(?:,\s*(?:dtype|shape)=[\w.'\"(), ]+)?[\s);]*")
_FACTOR = re.compile(rf"\s*(?:({_NUMBER})\s*\*|Common scale factor is ({_NUMBER}))\s*")
_POWER = re.compile(r"^\s*10\^?(-?\d+)\s*×\s*$")  # as MATLAB's Live Editor shows a factor
_RAISED = str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "-0123456789")
_COLUMNS = re.compile(r"\s*Columns? \d+(?: (?:through|and) \d+)?:?\s*")


def as_table(lines: list[str]) -> tuple[list[str], Decimal]:
    """The lines as a plain table, and the factor by which its entries must be multiplied."""
    # What was typed at a prompt counts only if nothing was printed.
    printed = any(re.search(r"\d", line) and not _PROMPT.match(line) for line in lines)
    lines = [_bare(line, printed) for line in lines]
    text = re.sub(r"(?m)(?:^|(?<=[\s;,]))[#%].*", "", "\n".join(lines))
    if re.search(r"\bmatrix\(\s*(?:data\s*=\s*)?c\(", text):
        raise ValueError("this is R code, which may fill by row or by column: give what R prints")
    if re.search(r"[\d.][ \t,]+(?:\.\.\.|…)[ \t,]+\d|[⋮⋱]", text):
        raise ValueError("the program has shortened this matrix with dots: print or save all of it")
    if (literal := _LITERAL.fullmatch(text)) and not re.search(r"[^\W\deE]", literal[2]):
        return _literal_rows(literal), Decimal(1)
    factor = Decimal(1)
    for index, line in enumerate(lines):
        if found := _FACTOR.fullmatch(_POWER.sub(r"1e\1 *", line.translate(_RAISED))):
            lines[index], factor = "", factor * Decimal(found[1] or found[2])
            note(
                f"every entry was multiplied by {found[1] or found[2]}, as row {index + 1} says; "
                "small entries have few digits in such a print"
            )
    return _unfolded(lines), factor


def _bare(line: str, printed: bool) -> str:
    if prompt := _PROMPT.match(line):
        return "" if printed else line[prompt.end() :]
    return "" if _CAPTION.fullmatch(line) else re.sub(r"(?<!\S)⋅(?!\S)", "0", line)


def _literal_rows(literal: re.Match[str]) -> list[str]:
    function, body, end = literal.groups("array")
    if not re.fullmatch(r"(?:\w+\.)?(?:(?:as)?array|[Mm]atrix|tensor)", function):
        raise ValueError(f"{function} before the matrix would change it: give the result itself")
    if not _HARMLESS_END.fullmatch(end):
        raise ValueError(f"{end.strip()[:20]!r} after the matrix would change it: give the result")
    if "," in body and re.search(r"\] +\[", body):
        raise ValueError("lists side by side are columns in Julia: give what Julia prints")
    body = re.sub(r"\.\.\.[ \t]*\n", " ", body)
    rows = re.findall(r"\[([^\[\]]*)\]", body)
    if body.count("[") == 1:
        rows = re.split(r"[;\n]", rows[0])
    # The quotation marks keep a comma from being taken for a decimal mark.
    return [",".join(f'"{entry}"' for entry in re.findall(r"[^\s,]+", row)) for row in rows]


def _unfolded(lines: list[str]) -> list[str]:
    """Join the blocks of columns in which a wide matrix is printed."""
    starts = [i for i, line in enumerate(lines) if _COLUMNS.fullmatch(line)]
    if starts:
        ends = [*starts[1:], len(lines)]
        blocks = [
            list(filter(str.strip, lines[a + 1 : b])) for a, b in zip(starts, ends, strict=True)
        ]
        if len(set(map(len, blocks))) > 1:
            raise ValueError("the blocks of columns differ in their numbers of rows")
        return ["  ".join(parts) for parts in zip(*blocks, strict=True)]
    # R and pandas start each block with the columns' names, and repeat the rows' names in it.
    filled = [line.rstrip(" \\") for line in lines if line.strip()]
    names = [re.split(r"\s+(?=[\d.])", line.strip())[0] for line in filled]
    height = names.index(names[1], 2) - 1 if len(names) > 3 and names[1] in names[2:] else 0
    if height < 3 or len(names) % height or not all(x[0].isspace() for x in filled[::height]):
        return lines
    if any(len(set(names[row::height])) > 1 for row in range(1, height)):
        return lines
    return ["".join(filled[::height])] + [
        "  ".join([names[row], *(x.strip().removeprefix(names[row]) for x in filled[row::height])])
        for row in range(1, height)
    ]
