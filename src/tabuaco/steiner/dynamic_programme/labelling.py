"""The cheapest trees that join one set of terminals to each node: merges, then Dijkstra's search.

A label that is not valid is no candidate for a state. It still shows what joining the set costs
there, and goes on spreading that, with a margin added so that it never wins a tie.
"""

from typing import Any

import numpy as np

from tabuaco.kernels.arrays import signed
from tabuaco.kernels.compiling import called
from tabuaco.steiner.dynamic_programme.tables import NONE, Tables, holds
from tabuaco.steiner.dynamic_programme.turn import DualGraph, Turn
from tabuaco.steiner.heap import clear, is_empty, least_key, pop, push


@called
def label_nodes(graph: DualGraph, tables: Tables, turn: Turn, subset: int) -> int:
    """Label the nodes for one set, cheapest first, and return how many were settled.

    The search ends with the last valid label, or once it has met a terminal outside the set. The
    rest of a tree holds that terminal, so any dearer label could be replaced by the way to it.
    """
    tally = tables.tally[0]
    size = tally.size
    base = graph.base[int(holds(tables, subset, graph.root))]
    valid_waiting = _label_merges(graph, tables, turn, subset)
    settled_count = 0
    cost_limit = np.inf
    steps = 0
    while valid_waiting and not is_empty(turn.heap) and least_key(turn.heap) <= cost_limit:
        node = signed(pop(turn.heap))
        here = turn.labels[node]
        turn.settled[settled_count] = node
        settled_count += 1
        if here.is_valid:
            valid_waiting -= 1
            here.slack = here.cost
            for place in range(size):
                here.slack -= graph.shares[node, turn.terminals[place]]
            bound_on_whole_tree = here.slack + base[node]
            here.is_valid = bound_on_whole_tree < tally.cutoff
        cost = here.cost
        is_valid = here.is_valid
        handicap = 0.0 if is_valid else graph.margin
        turn.threshold[node] = cost + graph.margin
        if _is_outside_terminal(graph, tables, subset, node):
            cost_limit = min(cost_limit, cost + graph.margin)

        for arc in range(signed(graph.first[node]), signed(graph.first[node + 1])):
            head = signed(graph.head[arc])
            label = _label_at(graph, turn, head)
            label.unsettled_neighbours -= 1
            # The rest of a tree can only reach a surrounded terminal through a settled node.
            is_surrounded = not label.unsettled_neighbours and size > 1
            if is_surrounded and _is_outside_terminal(graph, tables, subset, head):
                cost_limit = min(cost_limit, cost + graph.margin)
            new_cost = cost + graph.cost[arc] + handicap
            if new_cost < label.cost:
                valid_waiting += is_valid - label.is_valid
                label.cost = new_cost
                label.is_valid = is_valid
                label.arc = arc
                label.other = NONE
                push(turn.heap, head, new_cost)
            steps += 2
        steps += 8 + size // 4
    clear(turn.heap)
    tally.steps += steps
    return settled_count


@called
def _label_merges(graph: DualGraph, tables: Tables, turn: Turn, subset: int) -> int:
    """Label the nodes at which two parts of the set meet. Return how many labels are valid."""
    pair = tables.sets[subset].pair
    is_single_terminal = pair == NONE
    if is_single_terminal:
        label = _label_at(graph, turn, graph.terminals[subset])
        label.cost = 0.0
        label.is_valid = True
        label.one = label.other = label.arc = NONE
        push(turn.heap, graph.terminals[subset], 0.0)
        return 1

    valid_count = 0
    least_cost = np.inf
    cheapest_node = signed(NONE)
    while pair != NONE:
        one_part = tables.sets[tables.pairs[pair].one]
        other_part = tables.sets[tables.pairs[pair].other]
        for one in range(one_part.first, one_part.end):
            turn.state_at[tables.states[one].node] = one
        for other in range(other_part.first, other_part.end):
            node = signed(tables.states[other].node)
            one = turn.state_at[node]
            if not one_part.first <= one < one_part.end:
                continue
            label = _label_at(graph, turn, node)
            cost = tables.states[one].cost + tables.states[other].cost
            if cost < label.cost:
                valid_count += not label.is_valid
                label.cost = cost
                label.is_valid = True
                label.one = one
                label.other = other
                label.arc = NONE
                push(turn.heap, node, cost)
                if cost < least_cost:
                    least_cost = cost
                    cheapest_node = node
        state_count = (one_part.end - one_part.first) + (other_part.end - other_part.first)
        tables.tally[0].steps += 20 + state_count
        pair = tables.pairs[pair].next

    # The cheapest of these trees joins the set to all its own nodes too, so no dearer label at one
    # of those nodes can be part of a best tree.
    for place in range(walk_tree(graph, tables, turn, cheapest_node, signed(0))):
        node = turn.common_nodes[place]
        label = turn.labels[node]
        if least_cost + graph.margin < label.cost:
            valid_count -= label.is_valid
            label.cost = least_cost + graph.margin
            label.is_valid = False
            push(turn.heap, node, label.cost)
    return valid_count


@called
def walk_tree(graph: DualGraph, tables: Tables, turn: Turn, top: int, earlier_trees: int) -> int:
    """Walk down the tree of the merge at `top`, and intersect it with the trees walked just before.

    List in `common_nodes` the nodes that all these trees hold, and return how many there are. Each
    gets the least of its bottlenecks. In one tree, a node's bottleneck is the dearest key path
    between it and the top, and a key path runs between forks or terminals.
    """
    turn.counts[0].walks += 1
    walk = turn.counts[0].walks
    pending = turn.pending
    pending[0].state = turn.labels[top].one
    pending[1].state = turn.labels[top].other
    pending[0].bottleneck = pending[1].bottleneck = 0.0
    depth = 2
    count = 0
    steps = 0
    while depth:
        depth -= 1
        state = tables.states[pending[depth].state]
        bottleneck = pending[depth].bottleneck
        key_path = 0.0
        while True:
            label = _label_at(graph, turn, signed(state.node))
            is_common = label.walk == walk - 1 if earlier_trees else label.walk != walk
            if is_common:
                label.bottleneck = (
                    min(label.bottleneck, bottleneck) if earlier_trees else bottleneck
                )
                label.walk = walk
                turn.common_nodes[count] = state.node
                count += 1
            steps += 4
            is_lone_terminal = state.one == NONE
            if is_lone_terminal:
                break
            is_merge = state.arc == NONE
            if is_merge:
                pending[depth].state = state.other
                pending[depth].bottleneck = bottleneck
                depth += 1
                key_path = 0.0
            else:
                key_path += graph.cost[state.arc]
            bottleneck = max(bottleneck, key_path)
            state = tables.states[state.one]
    tables.tally[0].steps += steps
    return count


@called
def _label_at(graph: DualGraph, turn: Turn, node: int) -> Any:
    """Return the node's label, after resetting it if it stems from an earlier turn."""
    label = turn.labels[node]
    if label.turn != turn.counts[0].turns:
        label.turn = turn.counts[0].turns
        label.cost = np.inf
        label.is_valid = False
        label.unsettled_neighbours = graph.first[node + 1] - graph.first[node]
    return label


@called
def _is_outside_terminal(graph: DualGraph, tables: Tables, subset: int, node: int) -> bool:
    """Say whether the node is a terminal that the set lacks."""
    terminal = graph.terminal_at[node]
    return bool(terminal != NONE and not holds(tables, subset, terminal))
