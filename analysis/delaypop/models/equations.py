"""Turn a user's formula into SymPy, without ever running it as code."""

import ast
import keyword
import math
import numbers
import operator
import re
from collections.abc import Callable, Collection, Mapping
from fractions import Fraction
from typing import Any, TypeAlias

import sympy as sp
from sympy.core.function import AppliedUndef

from delaypop.models.ranges import finite_number

TIME = sp.Symbol("t")
Number: TypeAlias = float | Fraction | sp.Expr
# Keys are names or SymPy symbols. Mapping cannot say "either", since its key type is invariant.
Parameters = Mapping[str, Number] | Mapping[sp.Symbol, Number]
MAX_LENGTH = 10_000
MAX_DIGITS = 1_000  # of a constant such as 9^9^9, which would otherwise never finish

FUNCTIONS: dict[str, Callable[..., sp.Expr]] = {
    "exp": sp.exp,
    "log": sp.log,
    "ln": sp.log,
    "sqrt": sp.sqrt,
    "sin": sp.sin,
    "cos": sp.cos,
    "tan": sp.tan,
    "tanh": sp.tanh,
    "abs": sp.Abs,
    "min": sp.Min,
    "max": sp.Max,
    "floor": sp.floor,
    "ceil": sp.ceiling,
}
_OPERATORS = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
}
_KEYWORD = re.compile(rf"\b({'|'.join(keyword.kwlist)})\b")
_KEYWORD_MARK = "__keyword"
_TYPOGRAPHY = str.maketrans({"−": "-", "–": "-", "×": "*", "·": "*", "^": "**", "\n": " "})


def parse(formula: str | sp.Expr | float, names: Collection[str] = ()) -> sp.Expr:
    """Read a formula. Every name in it is the user's own symbol, and `t` is time.

    A call such as `N(t - 1)` becomes an undefined function of time, unless it is one of
    `FUNCTIONS`. `pi` is the constant. Names in `names` are the user's even if they are those.
    Decimals are read as exact fractions. Symbols lose their assumptions, so that a name
    identifies one.
    """
    if isinstance(formula, sp.Expr):
        expression = _without_assumptions(formula)
    elif isinstance(formula, str):
        expression = _parse_text(formula, names)
    elif isinstance(formula, numbers.Real) and not isinstance(formula, bool):
        expression = sp.sympify(finite_number(formula, "a formula"))
    else:
        raise ValueError(f"a formula is text or a SymPy expression, not {formula!r}")
    if expression.has(sp.nan, sp.zoo, sp.oo, -sp.oo):
        raise ValueError(f"the formula {formula!r} holds a number that is not finite")
    if expression.has(sp.I):
        raise ValueError(f"the formula {formula!r} holds a number that is not real")
    return expression


def parameter_values(parameters: Mapping[Any, Any] | None) -> dict[str, Any]:
    """Parameters keyed by name, each checked to be a finite number."""
    if parameters is not None and not isinstance(parameters, Mapping):
        raise ValueError(f"parameters must map names to numbers, not {parameters!r}")
    values = {
        str(name): finite_number(value, f"parameter {name}")
        for name, value in (parameters or {}).items()
    }
    if TIME.name in values:
        raise ValueError("t is time, and cannot be a parameter")
    return values


def _without_assumptions(expression: sp.Expr) -> sp.Expr:
    plain = expression.xreplace({s: sp.Symbol(s.name) for s in expression.free_symbols})
    return plain.replace(
        lambda node: isinstance(node, AppliedUndef),
        lambda node: sp.Function(node.func.__name__)(*node.args),
    )


def _parse_text(text: str, names: Collection[str]) -> sp.Expr:
    if len(text) > MAX_LENGTH:
        raise ValueError(f"a formula may have {MAX_LENGTH:,} characters; this has {len(text):,}")
    source = _KEYWORD.sub(rf"\1{_KEYWORD_MARK}", text.translate(_TYPOGRAPHY).strip())
    try:
        return _convert(ast.parse(source, mode="eval").body, names)
    except SyntaxError:
        raise ValueError(
            f"{text!r} is not a formula: write numbers, names, + - * / ^ and matching brackets, "
            "with a * in every product"
        ) from None
    except (RecursionError, MemoryError):
        raise ValueError(f"the formula that starts {text[:30]!r} is nested too deeply") from None
    except (TypeError, ValueError) as error:
        raise ValueError(f"{text!r} is not a formula: {error}") from None


def _convert(node: ast.expr, names: Collection[str]) -> sp.Expr:
    match node:
        case ast.Constant(value=int() | float() as value) if not isinstance(value, bool):
            return sp.Rational(repr(finite_number(value, "a constant")))
        case ast.Name(id=name):
            name = name.removesuffix(_KEYWORD_MARK)
            return sp.pi if name == "pi" and name not in names else sp.Symbol(name)
        case ast.UnaryOp(op=ast.USub()):
            return -_convert(node.operand, names)
        case ast.UnaryOp(op=ast.UAdd()):
            return _convert(node.operand, names)
        case ast.BinOp(op=ast.Pow()):
            return _power(_convert(node.left, names), _convert(node.right, names))
        case ast.BinOp(op=op) if type(op) in _OPERATORS:
            return _OPERATORS[type(op)](_convert(node.left, names), _convert(node.right, names))
        case ast.Call(func=ast.Name(id=name), keywords=[]) if node.args:
            name = name.removesuffix(_KEYWORD_MARK)
            known = name in FUNCTIONS and name not in names
            arguments = [_convert(argument, names) for argument in node.args]
            if known:
                _refuse_huge_arguments(name, arguments)
            return (FUNCTIONS[name] if known else sp.Function(name))(*arguments)
    raise ValueError(f"{ast.unparse(node).replace(_KEYWORD_MARK, '')} is not arithmetic")


def _refuse_huge_arguments(name: str, arguments: list[sp.Expr]) -> None:
    if name == "exp" and any(a.is_number and a.is_real and a > MAX_DIGITS for a in arguments):
        raise ValueError("it holds an exponential too large to compute")


def _power(base: sp.Expr, exponent: sp.Expr) -> sp.Expr:
    if exponent.is_number and exponent.is_real:
        # SymPy multiplies out the numbers inside a power, so they count as well.
        sizes = [max(abs(n.p), n.q) for n in base.atoms(sp.Rational)]
        if abs(exponent) * math.log10(max([2, *sizes])) > MAX_DIGITS:
            raise ValueError(f"it holds a power of more than {MAX_DIGITS:,} digits")
    return base**exponent
