"""The chapter's figures. Our copy keeps only the captions of the paper's own."""

from .drawings import fission_line, gull_lines, integrator, segmented_line
from .drawings import vertebrate_lines, whale_lines
from .plots import classical_forms, extra_root, fission_bounds, gull_envelopes, gull_roots
from .plots import matrix_costs, travelling_wave, whale_cohorts
