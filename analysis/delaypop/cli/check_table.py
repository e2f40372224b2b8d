"""`delaypop check-table`: check a printed table against its rule."""

import argparse
from fractions import Fraction

from delaypop.cli._files import add_command, report

MISMATCH = 1


def add_to(subparsers: "argparse._SubParsersAction") -> argparse.ArgumentParser:
    parser = add_command(
        subparsers,
        "check-table",
        "check a printed table against the rule that is said to have made it",
        'pigeons.csv --rule "(1 - d)*P(t-1) + P(t-6)" --parameter d=0.05',
        series=True,
    )
    parser.add_argument("--rule", required=True, help='a formula, such as "P(t-1) + P(t-6)"')
    parser.add_argument(
        "-p",
        "--parameter",
        dest="parameters",
        action="append",
        default=[],
        metavar="NAME=VALUE",
        help="the value of a name in the rule; give it once for each",
    )
    parser.add_argument(
        "--rounded", action="store_true", help="whole numbers were rounded from fractions"
    )
    parser.add_argument(
        "--significant-digits", type=int, metavar="N", help="values were rounded to N digits"
    )
    parser.add_argument("--step", type=float, help="the time that a lag of 1 spans")
    return parser


def run(options: argparse.Namespace) -> int:
    checked = report("check_table", options, parameters=_parameters(options.parameters))
    return MISMATCH if checked.findings else 0


def _parameters(settings: list[str]) -> dict[str, int | float]:
    parameters: dict[str, int | float] = {}
    for setting in settings:
        name, _, text = (part.strip() for part in setting.partition("="))
        if name in parameters:
            raise ValueError(f"--parameter {name} is given twice")
        try:
            value = float(Fraction(text)) if "/" in text else float(text)
        except (ValueError, ZeroDivisionError, OverflowError):
            raise ValueError(f"--parameter {setting} must have the form d=0.05") from None
        # Whole numbers keep the run exact.
        parameters[name] = int(value) if value.is_integer() else value
    return parameters
