"""The cheapest trees that join one set of terminals to each node: merges, then Dijkstra's search.

A label that is not valid is no candidate for a state. It still shows what joining the set costs
there, and goes on spreading that, with a margin added so that it never wins a tie.
"""

from typing import Any

import numpy as np

from tabuaco.kernels.arrays import signed
from tabuaco.kernels.compiling import called, inlined
from tabuaco.steiner.dynamic_programme.tables import NONE, Tables, holds
from tabuaco.steiner.dynamic_programme.turn import DualGraph, Turn
from tabuaco.steiner.heap import clear, is_empty, pop, push


@called
def label_nodes(graph: DualGraph, tables: Tables, turn: Turn, number: int) -> int:
    """Return how many nodes were settled. The search ends with the last valid label."""
    tally, labels, size = tables.tally[0], turn.labels, tables.tally[0].size
    valid, base = (
        _merge(graph, tables, turn, number),
        graph.base[int(holds(tables, number, graph.root))],
    )
    settled, limit, work = 0, np.inf, 0
    while valid and not is_empty(turn.heap) and turn.heap.keys[0] <= limit:
        node = signed(pop(turn.heap))
        here = labels[node]
        turn.settled[settled] = node
        settled += 1
        if here.is_valid:
            valid -= 1
            here.slack = here.cost
            for at in range(size):
                here.slack -= graph.shares[node, turn.inside[at]]
            here.is_valid = here.slack + base[node] < tally.best
        cost, is_valid = here.cost, here.is_valid
        turn.threshold[node] = cost + graph.margin
        if _is_outside(graph, tables, number, node):
            limit = min(limit, cost + graph.margin)
        for arc in range(signed(graph.first[node]), signed(graph.first[node + 1])):
            other = signed(graph.head[arc])
            label = _label_at(graph, turn, other)
            label.open_arcs -= 1
            if not label.open_arcs and size > 1 and _is_outside(graph, tables, number, other):
                limit = min(limit, cost + graph.margin)  # that terminal is walled in
            reach = cost + graph.cost[arc] + (0.0 if is_valid else graph.margin)
            if reach < label.cost:
                valid += is_valid - label.is_valid
                label.cost, label.is_valid, label.arc, label.other = reach, is_valid, arc, NONE
                push(turn.heap, other, reach)
            work += 2
        work += 8 + size // 4
    clear(turn.heap)
    tally.work += work
    return settled


@called
def _merge(graph: DualGraph, tables: Tables, turn: Turn, number: int) -> int:
    """Label the nodes at which two parts of the set meet, and return how many."""
    pair, count, least, cheapest = tables.sets[number].pair, 0, np.inf, NONE
    if pair == NONE:
        label = _label_at(graph, turn, graph.terminals[number])
        label.cost, label.is_valid, label.one, label.other, label.arc = 0.0, True, NONE, NONE, NONE
        push(turn.heap, graph.terminals[number], 0.0)
        return 1
    while pair != NONE:
        parts = tables.sets[tables.pairs[pair].one], tables.sets[tables.pairs[pair].other]
        for one in range(parts[0].first, parts[0].end):
            turn.state_at[tables.states[one].node] = one
        for other in range(parts[1].first, parts[1].end):
            node = signed(tables.states[other].node)
            one = turn.state_at[node]
            if parts[0].first <= one < parts[0].end:
                label = _label_at(graph, turn, node)
                cost = tables.states[one].cost + tables.states[other].cost
                if cost < label.cost:
                    count += not label.is_valid
                    label.cost, label.is_valid = cost, True
                    label.one, label.other, label.arc = one, other, NONE
                    push(turn.heap, node, cost)
                    if cost < least:
                        least, cheapest = cost, node
        tables.tally[0].work += 20 + parts[0].end - parts[0].first + parts[1].end - parts[1].first
        pair = tables.pairs[pair].next
    # The cheapest of these trees joins the set to all its own nodes, too.
    for at in range(walk_down(graph, tables, turn, cheapest, 0)):
        label = turn.labels[turn.tree[at]]
        if least + graph.margin < label.cost:
            count -= label.is_valid
            label.cost, label.is_valid = least + graph.margin, False
            push(turn.heap, turn.tree[at], label.cost)
    return count


@called
def walk_down(graph: DualGraph, tables: Tables, turn: Turn, top: int, trees: int) -> int:
    """Count the tree of a merge in, at those of its nodes which `trees` others hold too.

    List these nodes, and return how many there are. A key path runs between forks or terminals.
    """
    turn.counts[0].walks += 1
    steps, walk, depth, count, work = turn.steps, turn.counts[0].walks, 2, 0, 0
    for side, part in enumerate((turn.labels[top].one, turn.labels[top].other)):
        steps[side].state, steps[side].bottleneck = part, 0.0
    while depth:
        depth -= 1
        state, key_path, bottleneck = (
            tables.states[steps[depth].state],
            0.0,
            steps[depth].bottleneck,
        )
        while True:
            label = _label_at(graph, turn, signed(state.node))
            if label.walk == walk - 1 or (label.walk != walk and not trees):
                label.bottleneck = min(label.bottleneck, bottleneck) if trees else bottleneck
                label.walk, turn.tree[count] = walk, state.node
                count += 1
            work += 4
            if state.one == NONE:
                break
            if state.arc == NONE:
                steps[depth].state, steps[depth].bottleneck = state.other, bottleneck
                depth += 1
            key_path = 0.0 if state.arc == NONE else key_path + graph.cost[state.arc]
            state, bottleneck = tables.states[state.one], max(bottleneck, key_path)
    tables.tally[0].work += work
    return count


@inlined
def _label_at(graph: DualGraph, turn: Turn, node: int) -> Any:
    label = turn.labels[node]
    if label.turn != turn.counts[0].turns:
        label.turn, label.cost, label.is_valid = turn.counts[0].turns, np.inf, False
        label.open_arcs = graph.first[node + 1] - graph.first[node]
    return label


@inlined
def _is_outside(graph: DualGraph, tables: Tables, number: int, node: int) -> bool:
    """Whether it is a terminal that the set lacks."""
    return bool(
        graph.terminal_at[node] != NONE and not holds(tables, number, graph.terminal_at[node])
    )
