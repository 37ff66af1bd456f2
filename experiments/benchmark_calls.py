"""python -m experiments.benchmark_calls: many small calls of tabuaco.pcst_fast and the original."""

import time
from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd
from pcst_fast import pcst_fast

import tabuaco
from tabuaco.kernels.arrays import Floats, Ints

SIZES = ((19, 68, 1000), (1400, 4300, 100))  # nodes, edges and graphs
PRIZES, COST, ROUNDS = 8, 0.5, 5
Graph = tuple[Ints, Floats, Floats]


def random_graph(nodes: int, edges: int, random: np.random.Generator) -> Graph:
    """A random tree and further random edges, with prizes of 1 to 8 as retrieval gives them."""
    ends, prizes = random.integers(0, nodes, (edges, 2)), np.zeros(nodes)
    ends[: nodes - 1] = np.c_[np.arange(1, nodes), random.integers(0, np.arange(1, nodes))]
    prizes[random.choice(nodes, PRIZES, replace=False)] = np.arange(1, PRIZES + 1)
    return ends, prizes, np.full(edges, COST)


def timed(call: Callable[..., Any], graphs: list[Graph]) -> tuple[float, float]:
    """The mean time of a call, and the mean value of its tree."""
    began = time.perf_counter()
    trees = [call(*graph, -1, 1, "gw", 0) for graph in graphs]
    seconds = time.perf_counter() - began
    values = [
        costs[edges].sum() + np.delete(prizes, nodes).sum()
        for (_, prizes, costs), (nodes, edges) in zip(graphs, trees, strict=True)
    ]
    return seconds / len(graphs), float(np.mean(values))


def main() -> None:
    rows = []
    for nodes, edges, count in SIZES:
        random = np.random.default_rng(nodes)
        graphs = [random_graph(nodes, edges, random) for _ in range(count)]
        rounds = [
            [timed(call, graphs) for call in (pcst_fast, tabuaco.pcst_fast)] for _ in range(ROUNDS)
        ]
        (theirs, their_value), (ours, optimum) = np.median(rounds, axis=0)
        rows.append(
            (
                nodes,
                edges,
                1e3 * theirs,
                1e3 * ours,
                ours / theirs,
                100 * (their_value / optimum - 1),
            )
        )
    columns = ["nodes", "edges", "pcst_fast ms", "tabuaco ms", "ratio", "pcst_fast's gap %"]
    print(f"Whole calls, in turn; the medians of {ROUNDS} rounds.")
    print(pd.DataFrame(rows, columns=columns).to_string(index=False, float_format="{:.3f}".format))


if __name__ == "__main__":
    main()
