"""Growth models fitted to counts."""

from delaypop.models.fitting.estimates import Interval
from delaypop.models.fitting.ranking import rank_models
from delaypop.models.fitting.results import FittedModel, ModelRanking
