from cython import pp_void, struct

from mabsolve.propagation.network import Network as Network

class Agenda(struct):
    items: pp_void
    head: int
    tail: int

Agendas = Agenda
