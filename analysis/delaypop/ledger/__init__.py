"""The ledger: a paper's claims and conclusions, with computed verdicts."""

from delaypop.ledger.claims import Claim, Entry, Finding
from delaypop.ledger.conclusions import Conclusion
from delaypop.ledger.printed import Bound, Formula, Identity, Number, Numbers, Word
from delaypop.ledger.printed import relative_gap, trend
from delaypop.ledger.register import Ledger
