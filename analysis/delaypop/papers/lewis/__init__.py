"""E. R. Lewis, Delay-Line Models of Population Growth."""

from .model import Envelope, Fission, Gull, Insect, Vertebrate, Whale

__all__ = ["Envelope", "Fission", "Gull", "Insect", "Vertebrate", "Whale"]
