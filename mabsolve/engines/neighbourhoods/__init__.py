"""Large neighbourhood search, on a second network that the objective's bound has not narrowed."""

from mabsolve.engines.neighbourhoods.settings import Neighbourhood

__all__ = ["Neighbourhood"]
