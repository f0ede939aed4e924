from mabsolve.engines.neighbourhoods.shape import Shape as Shape
