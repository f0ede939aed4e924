"""Search that learns a clause from each conflict."""

from mabsolve.engines.learning.settings import Learning

__all__ = ["Learning"]
