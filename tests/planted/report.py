"""What each planted error turns: `python -m tests.planted.report PAPER [PART OF A NAME ...]`."""

import sys

from tests.planted import harness

if __name__ == "__main__":
    paper, *words = sys.argv[1:]
    errors = [e for e in harness.errors_of(paper) if any(w in e.name for w in words or [""])]
    clean, planted = harness.outcomes(paper, errors)
    unturned = harness.passes(clean)
    for error, outcomes in zip(errors, planted, strict=True):
        turned = harness.turned(clean, outcomes)
        unturned -= turned
        crashes = len(clean) - sum(outcome.verdict is not None for outcome in outcomes.values())
        names = " ".join(sorted(name.partition(".")[2] for name in turned))
        print(f"{error.name} ({crashes} crash): {names or 'NOTHING'}")
    print("passes that none of these turns:", *sorted(unturned))
