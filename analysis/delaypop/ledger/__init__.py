"""The ledger: every checkable statement of a paper, with a computed verdict."""

from delaypop.ledger.claims import Claim, Entry, Finding, Ledger
from delaypop.ledger.printed import Bound, Formula, Identity, Number, Numbers, Word
from delaypop.ledger.printed import relative_gap, trend
