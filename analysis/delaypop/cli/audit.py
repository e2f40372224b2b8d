"""`delaypop audit`: print the ledger."""

import argparse

from delaypop.papers import PAPERS, audit, conclusions


def add_to(subparsers: "argparse._SubParsersAction") -> argparse.ArgumentParser:
    parser = subparsers.add_parser(
        "audit",
        help="recompute the verdict on every claim of the papers",
        description="Judge the main conclusions of one paper, or of all, and then every claim.",
        epilog="example: delaypop audit dbtppg --format json",
    )
    parser.add_argument("paper", nargs="?", metavar="PAPER", help=f"one of {', '.join(PAPERS)}")
    parser.add_argument(
        "--format",
        choices=["table", "json", "csv", "markdown"],
        default="table",
        help="all but the table (the default) include the explanations",
    )
    parser.add_argument(
        "--conclusions", action="store_true", help="give the main conclusions, and not the claims"
    )
    return parser


def run(options: argparse.Namespace) -> int:
    from delaypop.ledger import render  # here, so that --help need not wait for SymPy

    if options.format != "table":
        rows = (conclusions if options.conclusions else audit)(options.paper)
        print(render.FORMATS[options.format](rows), end="")
        return 0
    print(render.as_standings(conclusions(options.paper)), end="")
    if not options.conclusions:
        print(f"\n{render.as_table(audit(options.paper))}", end="")
    return 0
