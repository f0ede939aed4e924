from mabsolve.search.neighbourhoods.shape import Shape as Shape
