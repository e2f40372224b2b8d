"""The chapter's figures. The paper has none, so all of them are ours."""

from .beyond import crowding, histories, life_table
from .printed import distributed_delay, female_runs, hutchinson, overshoot, roots_and_runs
from .printed import stability_charts, threshold
from .stages import diagram
