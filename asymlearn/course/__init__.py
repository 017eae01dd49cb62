"""The students' copies of the lessons, and the checks that their exercises call."""

from ._exercises import Verdict, check
from ._lessons import copy_lessons

__all__ = ["Verdict", "check", "copy_lessons"]
