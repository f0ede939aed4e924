from mabsolve.engines.objective import ObjectiveBound as ObjectiveBound
