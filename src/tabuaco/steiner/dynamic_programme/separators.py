"""Drop the labels that no best tree can complete.

The rest of a best tree avoids every node from which the set could be joined more cheaply, and yet
joins the label's node to all other terminals. So a label goes if such nodes separate those.
"""

import numpy as np

from tabuaco.kernels.arrays import signed
from tabuaco.kernels.compiling import called
from tabuaco.steiner.dynamic_programme.labelling import walk_down
from tabuaco.steiner.dynamic_programme.tables import NONE, Tables, holds
from tabuaco.steiner.dynamic_programme.turn import DualGraph, Turn
from tabuaco.steiner.heap import clear, is_empty, least_key, pop, push


@called
def prune_labels(graph: DualGraph, tables: Tables, turn: Turn, number: int, settled: int) -> None:
    nodes, trees, common, least = turn.settled[:settled], 0, 0, np.inf
    for node in nodes:
        if turn.labels[node].is_valid and turn.labels[node].other != NONE:
            common = walk_down(graph, tables, turn, node, trees)
            trees += 1
    _bar_shortcuts(graph, tables, turn, common)
    for node in nodes:
        label = turn.labels[node]
        if label.is_valid and label.arc == NONE and turn.reached[node] != turn.counts[0].turns:
            least = min(least, label.cost)
    most = _flood(graph, tables, turn, number, least) if least < np.inf else -np.inf
    for node in nodes:
        label, turn.threshold[node] = turn.labels[node], np.inf
        is_reached = turn.reached[node] == turn.counts[0].turns
        label.is_valid &= is_reached and label.cost <= min(most, turn.level[node])


@called
def _bar_shortcuts(graph: DualGraph, tables: Tables, turn: Turn, common: int) -> None:
    """Bar the nodes from which a path to the trees just walked could replace a key path of each."""
    now, work = turn.counts[0].turns, 0
    for node in turn.tree[:common]:
        if turn.labels[node].bottleneck > graph.margin:
            push(turn.heap, node, graph.margin - turn.labels[node].bottleneck)
    while not is_empty(turn.heap):
        gain, node = least_key(turn.heap), signed(pop(turn.heap))
        turn.reached[node], turn.level[node] = now, -np.inf
        for arc in range(signed(graph.first[node]), signed(graph.first[node + 1])):
            if gain + graph.cost[arc] < 0 and turn.reached[graph.head[arc]] != now:
                push(turn.heap, signed(graph.head[arc]), gain + graph.cost[arc])
        work += 8
    tables.tally[0].work += work


@called
def _flood(graph: DualGraph, tables: Tables, turn: Turn, number: int, least: float) -> float:
    """Spread from an outside terminal, over ever lower thresholds down to `least`.

    Note the level at which each node is reached. Return that of the last outside terminal, which
    is the most that any label may cost.
    """
    start, now = graph.root, turn.counts[0].turns
    usable = graph.usable[int(holds(tables, number, start))]
    while holds(tables, number, start):
        start = (start + 1) % len(graph.terminals)
    missing, most, done, count = len(graph.terminals) - tables.tally[0].size, -np.inf, 0, 0
    origin, level = graph.terminals[start], np.inf
    if turn.reached[origin] != now:
        turn.reached[origin], turn.level[origin] = now, -np.inf
        push(turn.heap, origin, -turn.threshold[origin])
    while done < count or -least_key(turn.heap) >= least:
        if done == count:
            level, turn.queue[count] = min(level, -least_key(turn.heap)), pop(turn.heap)
            count += 1
        node = turn.queue[done]
        done, turn.level[node], terminal = done + 1, level, graph.terminal_at[node]
        if terminal != NONE and not holds(tables, number, terminal):
            missing -= 1
            most = most if missing else level
        for arc in range(signed(graph.first[node]), signed(graph.first[node + 1])):
            other = graph.head[arc]
            if turn.reached[other] != now and (usable[arc] or node == origin):
                turn.reached[other], turn.level[other] = now, -np.inf
                if turn.threshold[other] >= level:
                    turn.queue[count] = other
                    count += 1
                elif turn.threshold[other] >= least:
                    push(turn.heap, signed(other), -turn.threshold[other])
    clear(turn.heap)
    tables.tally[0].work += count
    return most
