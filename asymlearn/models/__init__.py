"""The models that can be fitted by name, as in ``fit_model("response ~ hill(dose)", data)``."""

from ._named import Description, describe, names

__all__ = ["Description", "describe", "names"]
