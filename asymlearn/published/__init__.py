"""The tables of the classic papers as printed, beside the same tables computed here."""

from . import johnston_grandage, shih
from ._comparison import side_by_side

__all__ = ["johnston_grandage", "shih", "side_by_side"]
