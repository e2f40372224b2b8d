"""Lewis's delay-line models of population growth."""

from .model import Envelope, Fission, Gull, Insect, Vertebrate, Whale

__all__ = ["Envelope", "Fission", "Gull", "Insect", "Vertebrate", "Whale"]
