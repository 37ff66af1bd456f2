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
PRIZE_COUNT = 8
EDGE_COST = 0.5
ROUNDS = 5
Graph = tuple[Ints, Floats, Floats]  # edges, prizes and costs


def random_graph(nodes: int, edges: int, random: np.random.Generator) -> Graph:
    """Draw a tree and further edges, with prizes of 1 to 8 as retrieval gives them."""
    ends = random.integers(0, nodes, (edges, 2))
    ends[: nodes - 1] = np.c_[np.arange(1, nodes), random.integers(0, np.arange(1, nodes))]
    prizes = np.zeros(nodes)
    prizes[random.choice(nodes, PRIZE_COUNT, replace=False)] = np.arange(1, PRIZE_COUNT + 1)
    return ends, prizes, np.full(edges, EDGE_COST)


def timed(call: Callable[..., Any], graphs: list[Graph]) -> tuple[float, float]:
    """Return the mean time of a call, and the mean value of its tree."""
    began = time.perf_counter()
    trees = [call(*graph, -1, 1, "gw", 0) for graph in graphs]
    seconds = time.perf_counter() - began
    values = [
        costs[edges].sum() + np.delete(prizes, nodes).sum()
        for (_, prizes, costs), (nodes, edges) in zip(graphs, trees, strict=True)
    ]
    return seconds / len(graphs), float(np.mean(values))


def measure(nodes: int, edges: int, count: int) -> dict[str, float]:
    """Time both calls in turn on `count` graphs of one size, and return a row of the table."""
    random = np.random.default_rng(nodes)
    graphs = [random_graph(nodes, edges, random) for _ in range(count)]
    their_rounds = []
    our_rounds = []
    for _ in range(ROUNDS):
        their_rounds.append(timed(pcst_fast, graphs))
        our_rounds.append(timed(tabuaco.pcst_fast, graphs))
    their_seconds, their_value = np.median(their_rounds, axis=0)
    our_seconds, optimum = np.median(our_rounds, axis=0)
    return {
        "nodes": nodes,
        "edges": edges,
        "pcst_fast ms": 1e3 * their_seconds,
        "tabuaco ms": 1e3 * our_seconds,
        "ratio": our_seconds / their_seconds,
        "pcst_fast's gap %": 100 * (their_value / optimum - 1),
    }


def main() -> None:
    rows = [measure(*size) for size in SIZES]
    print(f"Whole calls, in turn; the medians of {ROUNDS} rounds.")
    print(pd.DataFrame(rows).to_string(index=False, float_format="{:.3f}".format))


if __name__ == "__main__":
    main()
