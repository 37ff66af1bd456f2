"""The Voronoi bound test: delete an edge whose trees are too dear, by the regions around prizes.

A prize's region is the nodes nearest to it, and its radius is the cost of the cheapest way out, or
the prize if that is less. A tree that holds an edge leads on to a prize from either end, and pays
the radius of all prizes but two. Polzin and Vahdati Daneshmand (2001), Discrete Applied Math. 112;
with prizes, Rehfeldt, Koch and Maher (2019), Networks 73.
"""

import numpy as np

from tabuaco.steiner.reductions.graph import ReducedGraph, delete_edges
from tabuaco.steiner.reductions.interface import Context
from tabuaco.steiner.shortest_paths import voronoi_regions


def apply(graph: ReducedGraph, context: Context) -> None:
    """Delete the edges whose bounds reach the cutoff, if there is one."""
    if not context.bounds:
        return
    problem = context.bounds.problem
    arcs = problem.arcs
    tails = arcs.tail[:-1]
    has_prize = problem.prizes > 0
    base, distance = voronoi_regions(arcs, has_prize)

    leaves_region = base[tails] != base[arcs.head]
    way_out = distance[tails] + arcs.cost
    radius = problem.prizes.copy()
    np.minimum.at(radius, base[tails[leaves_region]], way_out[leaves_region])
    all_radii_but_two = np.sort(radius[has_prize])[:-2].sum()

    edge_bounds = all_radii_but_two + problem.costs + distance[problem.edges].sum(axis=1)
    delete_edges(graph, np.flatnonzero(edge_bounds >= context.bounds.cutoff))
    context.limits.spend(20 * len(tails))
