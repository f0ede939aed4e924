from mabsolve.search.neighbourhoods.twin import Twin as Twin
