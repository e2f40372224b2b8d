"""Malviya, Jadon and Panday's delay equations for males and females, as printed and as repaired."""

from .life_table import LifeTable
from .model import PrintedFemales, PrintedMales
from .repaired import RepairedFemales, TwoSexes

__all__ = ["LifeTable", "PrintedFemales", "PrintedMales", "RepairedFemales", "TwoSexes"]
