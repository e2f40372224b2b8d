"""O'Regan et al.: a Leslie model and a hybrid model of the woodpigeon."""

from .model import CalibrationError, HybridModel, calibrate, leslie_model, stationary_fecundity
from .tables import published_model

__all__ = [
    "CalibrationError",
    "HybridModel",
    "calibrate",
    "leslie_model",
    "published_model",
    "stationary_fecundity",
]
