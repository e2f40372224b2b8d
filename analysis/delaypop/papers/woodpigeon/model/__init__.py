"""The paper's two models, and the calibration of one to the other."""

from .calibration import CalibrationError, calibrate
from .hybrid import HybridModel, cycle_of
from .leslie import leslie_model, stationary_fecundity
