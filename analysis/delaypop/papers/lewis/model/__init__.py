"""The paper's models. It gives values only for delays, so the other defaults are illustrative."""

from .fission import Fission
from .gull import Envelope, Gull
from .insect import Insect
from .vertebrate import Vertebrate
from .whale import Whale
