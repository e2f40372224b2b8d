"""`delaypop fit`: ask whether a delay helps to forecast a series of counts."""

import argparse

from delaypop.cli._files import add_command, report


def add_to(subparsers: "argparse._SubParsersAction") -> argparse.ArgumentParser:
    parser = add_command(
        subparsers,
        "fit",
        "fit growth models with and without a delay to counts, and rank their forecasts",
        "lynx.csv --max-lag 8 --plot lynx.png",
        series=True,
    )
    parser.add_argument(
        "--max-lag",
        type=int,
        metavar="STEPS",
        help="the longest lag to try (default: a quarter of the series, and at most 20)",
    )
    parser.add_argument(
        "--level", type=float, default=0.95, help="of the intervals and tests (default: 0.95)"
    )
    parser.add_argument(
        "--offset", type=float, default=0, help="add this to every count, to keep zeros in the fit"
    )
    parser.add_argument(
        "--step", type=float, metavar="TIME", help="move uneven visits to times this far apart"
    )
    parser.add_argument(
        "--exclude",
        action="append",
        default=[],
        metavar="TIME",
        help="treat the count at this time as missing; give it once for each",
    )
    return parser


def run(options: argparse.Namespace) -> int:
    report("fit", options)
    return 0
