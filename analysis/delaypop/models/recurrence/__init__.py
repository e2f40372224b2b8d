"""Recurrences with delays, and the check of a printed table against one."""

from delaypop.models.recurrence.model import Recurrence
