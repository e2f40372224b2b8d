"""Projection matrices, for ages or stages."""

from delaypop.models.matrix.model import MatrixModel, SurvivalWarning, UndefinedQuantityError
