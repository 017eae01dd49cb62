"""The tables of the classic papers as printed, beside the same tables computed here."""

from . import johnston_grandage, mcgilchrist, mong_wang, nair_shrivastava, shih
from ._comparison import side_by_side
from ._errata import errata

__all__ = [
    "errata",
    "johnston_grandage",
    "mcgilchrist",
    "mong_wang",
    "nair_shrivastava",
    "shih",
    "side_by_side",
]
