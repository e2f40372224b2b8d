"""Mannan and Farhana's delay-based theory of pigeon population growth."""

from .model import PigeonModel

__all__ = ["PigeonModel"]
