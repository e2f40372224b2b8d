"""A folder for each paper."""

from delaypop.papers.catalogue import PAPERS, audit, ledger_of
