"""The memory that the compiled kernel shares with Python."""

import numpy as np

ADDRESSES = (
    # Functions of `arguments`; see `program`. One that a model does not need is never called.
    "rates",
    "delays",  # those that vary
    "guards",  # for each switch, its excess and its right mode
    "jump",  # the states after a pulse
    # Arrays.
    "arguments",
    "results",  # of the last three functions
    "lags",  # for each delayed term; if it varies, how far back its history has been read
    "sources",  # the state that each term reads; integers
    "cursors",  # the piece that each term read last; integers
    "echoes",  # whether each switch leaves a corner; integers
    "excesses",  # a row for each of SAMPLES and one more, a column for each guard
    "ring",  # the pieces of the past
    "work",
    "times",  # of the output
    "output",
)

# The kernel's one argument. Times are counted from the start of the run, so that a start at 1950
# costs no digits.
RUN = np.dtype(
    [
        # The problem.
        ("states", "i8"),
        ("shown", "i8"),  # the first states, which are the user's
        ("terms", "i8"),  # delayed values, such as N(t - tau)
        ("fixed", "i8"),  # the first terms, whose delays are constant
        ("nesting", "i8"),  # how deep varying delays lie within each other
        ("switches", "i8"),
        ("pulses", "i8"),  # the first switches
        ("depth", "i8"),  # how many delays a jump is followed through
        ("outputs", "i8"),
        ("capacity", "i8"),  # of the ring of pieces; a power of two
        ("start", "f8"),
        ("rtol", "f8"),
        ("small", "f8"),  # an absolute error that hardly matters to states of the usual size
        ("relative", "i8"),  # whether the user left atol to us
        ("max_step", "f8"),
        # How far the run has come.
        ("time", "f8"),
        ("step", "f8"),
        ("first_step", "f8"),
        ("event", "f8"),  # where a trial step met a switch
        ("restart", "i8"),  # whether the next step starts at a stop
        ("oldest", "i8"),  # pieces are numbered for ever, and stored at number % capacity
        ("newest", "i8"),
        ("last_mark", "i8"),
        ("next_output", "i8"),
        ("attempts", "i8"),
        ("rejections", "i8"),
        ("stiff_steps", "i8"),
        ("flips", "i8"),  # of switches
        ("culprit", "i8"),  # the state with the largest error, or the guard that ended the run
        # What the last trial step met.
        ("blocked", "i8"),  # a varying delay ran into a mark, or out of range
        ("overlapped", "i8"),  # a varying delay was shorter than the step
        ("wary", "i8"),  # a rate has been NaN
        *((name, np.uintp) for name in ADDRESSES),
    ],
    align=True,
)

# A piece of the solution is a row: its start, 1 / its width, its mark, then for each state the
# coefficients of a quartic in the fraction of the width, lowest power first. It holds until the
# next piece starts. A mark of n says that the solution is not smooth at the piece's start, and
# that the run must stop where this comes round, through n delays in turn.
MARK, HEADER = 2, 3
COEFFICIENTS = 5

# Rows of the work array, after the seven slopes of a step.
STATE = 7
ATOL = 8
NOISE = 9  # the error that the rate inherits from its arguments
TROUGH = 10  # SUNK once the state has fallen below its ATOL, and RETURNED if it then grew again
PEAK = 11  # for the mean over a window, its largest size since it was last summed; otherwise -1
SPARE = 12
WORK_ROWS = 13
SUNK, RETURNED = 1, 2

# Where in a step the guards are read: unevenly, so that no period hides between them, and close
# to each end, so that a guard which turns anywhere inside has a largest reading inside.
SAMPLES = np.array([0, 1e-4, 0.137, 0.311, 0.503, 0.671, 0.859, 0.9999, 1])

# Why the kernel returned.
DONE, PAUSED, FULL, FADED, OUTSIDE, BAD_PULSE, UNDEFINED, OVERFLOW, STALLED = range(9)
ATTEMPTS_PER_CALL = 20_000  # Python sees Ctrl-C between calls
