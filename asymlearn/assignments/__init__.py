"""Problem sets and an exam for nbgrader, in which each student has data of their own."""

from ._folder import write_course
from ._sheet import Sheet

__all__ = ["Sheet", "write_course"]
