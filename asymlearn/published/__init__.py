"""The tables of the classic papers as printed, beside the same tables computed here."""

from . import johnston_grandage, mong_wang, shih
from ._comparison import side_by_side

__all__ = ["johnston_grandage", "mong_wang", "shih", "side_by_side"]
