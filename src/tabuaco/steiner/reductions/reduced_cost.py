"""The reduced-cost test: what a dual solution says that no better tree can hold, or can lack.

Duin (1993), Steiner's Problem in Graphs; with prizes, Leitner, Ljubic, Luipersbeck and Sinnl
(2018), INFORMS J. Computing 30.
"""

from tabuaco.steiner.reductions.graph import ReducedGraph, delete_edges, make_terminals
from tabuaco.steiner.reductions.interface import Context


def apply(graph: ReducedGraph, context: Context) -> None:
    """Delete the useless edges, and make the needed nodes terminals."""
    bounds = context.bounds
    if bounds:
        delete_edges(graph, bounds.useless_edges.nonzero()[0])
        make_terminals(graph, bounds.needed_nodes.nonzero()[0])
