"""Networks of delays and gains."""

from delaypop.models.network.edges import Edge, Loop
from delaypop.models.network.model import DelayNetwork
