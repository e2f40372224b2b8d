"""A folder for each paper."""

from delaypop.papers.catalogue import PAPERS, audit, conclusions, ledger_of
