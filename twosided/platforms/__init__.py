"""Driving a rule from a live system."""

from .._released import renamed
from .platform import Platform

__all__ = ["Platform"]
__all__ += ["Name"]  # noqa: F822
__getattr__ = renamed(__name__)
