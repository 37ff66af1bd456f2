"""Drop the labels that no best tree can complete.

The rest of a best tree avoids every node from which the set could be joined more cheaply, and yet
joins the label's node to all other terminals. So a label goes if such nodes separate those.
"""

import numpy as np

from tabuaco.kernels.arrays import signed
from tabuaco.kernels.compiling import called
from tabuaco.steiner.dynamic_programme.labelling import walk_tree
from tabuaco.steiner.dynamic_programme.tables import NONE, Tables, holds
from tabuaco.steiner.dynamic_programme.turn import DualGraph, Turn
from tabuaco.steiner.heap import clear, is_empty, least_key, pop, push


@called
def prune_labels(
    graph: DualGraph, tables: Tables, turn: Turn, subset: int, settled_count: int
) -> None:
    """Make invalid each label whose node the rest of a best tree cannot join to its terminals."""
    settled = turn.settled[:settled_count]
    this_turn = turn.counts[0].turns
    tree_count = signed(0)
    common_count = signed(0)
    for node in settled:
        is_valid_merge = turn.labels[node].is_valid and turn.labels[node].other != NONE
        if is_valid_merge:
            common_count = walk_tree(graph, tables, turn, node, tree_count)
            tree_count += 1
    _bar_shortcuts(graph, tables, turn, common_count)

    # Every valid label extends one that came by no arc, so none costs less than the least of those.
    least_cost = np.inf
    for node in settled:
        label = turn.labels[node]
        is_barred = turn.reached[node] == this_turn
        if label.is_valid and label.arc == NONE and not is_barred:
            least_cost = min(least_cost, label.cost)
    most_cost = -np.inf
    if least_cost < np.inf:
        most_cost = _flood(graph, tables, turn, subset, least_cost)

    for node in settled:
        label = turn.labels[node]
        is_reached = turn.reached[node] == this_turn
        can_be_completed = is_reached and label.cost <= min(most_cost, turn.level[node])
        label.is_valid &= can_be_completed
        turn.threshold[node] = np.inf


@called
def _bar_shortcuts(graph: DualGraph, tables: Tables, turn: Turn, common_count: int) -> None:
    """Bar the nodes from which a path to the trees just walked could replace a key path of each.

    This is Dijkstra's search from the trees' common nodes. A key is the path's length less the
    bottleneck that it could replace, so a negative key is a gain.
    """
    this_turn = turn.counts[0].turns
    for node in turn.common_nodes[:common_count]:
        if turn.labels[node].bottleneck > graph.margin:
            push(turn.heap, node, graph.margin - turn.labels[node].bottleneck)
    steps = 0
    while not is_empty(turn.heap):
        key = least_key(turn.heap)
        node = signed(pop(turn.heap))
        turn.reached[node] = this_turn
        turn.level[node] = -np.inf
        for arc in range(signed(graph.first[node]), signed(graph.first[node + 1])):
            head = signed(graph.head[arc])
            if key + graph.cost[arc] < 0 and turn.reached[head] != this_turn:
                push(turn.heap, head, key + graph.cost[arc])
        steps += 8
    tables.tally[0].steps += steps


@called
def _flood(graph: DualGraph, tables: Tables, turn: Turn, subset: int, least_cost: float) -> float:
    """Spread from an outside terminal, over ever lower thresholds down to `least_cost`.

    Note the level at which each node is reached. Return that of the last outside terminal, which
    is the most that any label may cost. Nodes at the present level wait in a plain queue, and
    those below it in the heap, under their negated thresholds.
    """
    this_turn = turn.counts[0].turns
    is_usable = graph.usable[int(holds(tables, subset, graph.root))]
    start = graph.root
    while holds(tables, subset, start):
        start = (start + 1) % len(graph.terminals)
    origin = graph.terminals[start]
    if turn.reached[origin] != this_turn:
        turn.reached[origin] = this_turn
        turn.level[origin] = -np.inf
        push(turn.heap, origin, -turn.threshold[origin])

    terminals_missing = len(graph.terminals) - tables.tally[0].size
    most_cost = -np.inf
    level = np.inf
    queued = 0
    done = 0
    while done < queued or -least_key(turn.heap) >= least_cost:
        if done == queued:
            level = min(level, -least_key(turn.heap))
            turn.queue[queued] = pop(turn.heap)
            queued += 1
        node = turn.queue[done]
        done += 1
        turn.level[node] = level
        terminal = graph.terminal_at[node]
        if terminal != NONE and not holds(tables, subset, terminal):
            terminals_missing -= 1
            if not terminals_missing:
                most_cost = level
        for arc in range(signed(graph.first[node]), signed(graph.first[node + 1])):
            head = graph.head[arc]
            if turn.reached[head] != this_turn and (is_usable[arc] or node == origin):
                turn.reached[head] = this_turn
                turn.level[head] = -np.inf
                if turn.threshold[head] >= level:
                    turn.queue[queued] = head
                    queued += 1
                elif turn.threshold[head] >= least_cost:
                    push(turn.heap, signed(head), -turn.threshold[head])
    clear(turn.heap)
    tables.tally[0].steps += queued
    return most_cost
