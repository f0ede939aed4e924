from mabsolve.engines.neighbourhoods.twin import Twin as Twin
