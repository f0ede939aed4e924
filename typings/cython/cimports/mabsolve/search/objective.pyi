from mabsolve.search.objective import ObjectiveBound as ObjectiveBound
