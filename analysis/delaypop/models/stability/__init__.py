"""Characteristic roots, and where in parameter space they cross the imaginary axis."""

from delaypop.models.stability.charts import StabilityChart
from delaypop.models.stability.roots import characteristic_roots
