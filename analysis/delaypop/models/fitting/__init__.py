"""Growth models fitted to counts."""

from delaypop.models.fitting.estimates import Interval
from delaypop.models.fitting.ranking import FittedModel, ModelRanking, rank_models
