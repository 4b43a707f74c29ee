"""Markets whose traders change from round to round. All of it needs numpy."""

from .market import ChangingMarket

__all__ = ["ChangingMarket"]
