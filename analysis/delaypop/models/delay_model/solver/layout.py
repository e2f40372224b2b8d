"""The memory that the compiled kernel shares with Python."""

import numpy as np

ADDRESSES = (
    "function",  # the right-hand side
    "arguments",  # its input: time, states, delayed terms, parameters
    "lags",  # for each delayed term
    "sources",  # the state that each term reads; integers
    "cursors",  # the piece that each term read last; integers
    "ring",  # the pieces of the past
    "work",
    "stops",  # the times to land on
    "times",  # of the output
    "output",
)

# The kernel's one argument. Times are counted from the start of the run, so that a start at 1950
# costs no digits.
RUN = np.dtype(
    [
        # The problem.
        ("states", "i8"),
        ("terms", "i8"),  # delayed values, such as N(t - tau)
        ("outputs", "i8"),
        ("capacity", "i8"),  # of the ring of pieces; a power of two
        ("start", "f8"),
        ("rtol", "f8"),
        ("max_step", "f8"),
        # How far the run has come. All start at zero but `newest`.
        ("time", "f8"),
        ("step", "f8"),
        ("oldest", "i8"),  # pieces are numbered for ever, and stored at number % capacity
        ("newest", "i8"),
        ("next_output", "i8"),
        ("next_stop", "i8"),
        ("attempts", "i8"),
        ("stiff_steps", "i8"),
        # The addresses of the right-hand side and of the arrays.
        *((name, np.uintp) for name in ADDRESSES),
    ],
    align=True,
)

# A piece of the solution is a row: its start, 1 / its width, then for each state the
# coefficients of a quartic in the fraction of the width, lowest power first.
HEADER = 2
COEFFICIENTS = 5

# Rows of the work array: seven slopes, the state, and its absolute tolerance.
STATE, ATOL, WORK_ROWS = 7, 8, 9

# Why the kernel returned.
DONE, PAUSED, FULL, UNDEFINED, OVERFLOW, STALLED = range(6)
ATTEMPTS_PER_CALL = 20_000  # Python sees Ctrl-C between calls
