"""The named models, and the way from any model that a user writes to a problem to solve."""

__all__: list[str] = []
