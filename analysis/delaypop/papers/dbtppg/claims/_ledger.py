"""The ledger that the parts of this package share."""

from delaypop.ledger import Ledger

ledger = Ledger("dbtppg")
claim, untestable = ledger.claim, ledger.untestable
