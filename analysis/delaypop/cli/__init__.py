"""The command line."""

from delaypop.cli.program import main
