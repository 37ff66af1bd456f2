"""A solved tree as `tabuaco solve` gives it: a summary, JSON or a table of edges."""

import csv
import io
import json
import math
from typing import Any

from tabuaco.errors import counted
from tabuaco.formats.files import inert_cell
from tabuaco.workflow.solving import SteinerTree

_MOST_LISTED = 8


def as_csv(tree: SteinerTree) -> str:
    """Return a table with the two ends and the cost of each of the tree's edges."""
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(["source", "target", "cost"])
    for ends, cost in zip(tree.edges, tree.costs, strict=True):
        cells = [inert_cell(str(end)) for end in ends]
        writer.writerow([*cells, repr(cost).removesuffix(".0")])
    return text.getvalue()


def as_json(tree: SteinerTree) -> str:
    """Return one JSON object with the tree, its bound and the statistics of the search."""
    facts = {
        "name": tree.puzzle.name,
        "source": tree.puzzle.source,
        "rooted": tree.rooted,
        "nests": _nests(tree),
        "value": tree.value,
        "lower_bound": tree.lower_bound,
        "gap_pct": tree.gap_pct if math.isfinite(tree.gap_pct) else None,
        "proven": tree.proven,
        "interrupted": bool(tree.interruption),
        "seconds": tree.seconds,
        "cost": math.fsum(tree.costs),
        "prizes_taken": list(tree.prizes_taken),
        "prizes_left": list(tree.prizes_left),
        "nodes": tree.nodes,
        "edges": tree.edges,
        "notices": tree.puzzle.notices,
        "statistics": tree.statistics,
        "net_worth": tree.net_worth,
        "directed": tree.puzzle.directed,
        "trees": _tree_count(tree),
        "roots": tree.roots,
    }
    return json.dumps(facts, indent=2)


def as_summary(tree: SteinerTree) -> str:
    """Return a line for each fact that applies to the tree."""
    has_node_costs = len(tree.puzzle.node_costs) > 0
    terminal_count = len(tree.puzzle.terminals)
    prizes_taken = {node: value for node, value in tree.prizes_taken.items() if value}

    lines = {"name": tree.puzzle.name}
    lines["rooted"] = f"at {_first_few(_nests(tree))}" if tree.rooted else "no"
    if tree.puzzle.directed:
        lines["directed"] = f"away from {_first_few(tree.roots)}"
    lines["value"] = _amount(tree.value)
    if has_node_costs:
        lines["net worth"] = _amount(tree.net_worth)
    lines["lower bound"] = _amount(tree.lower_bound)
    lines["gap"] = f"{tree.gap_pct:.3g}%" if math.isfinite(tree.gap_pct) else "unknown"
    lines["proven"] = "yes" if tree.proven else "no; more --seconds may narrow the gap"
    lines["seconds"] = f"{tree.seconds:.2f}"
    lines["tree"] = _describe_size(tree)
    if _tree_count(tree) > 1:
        lines["forest"] = _describe_forest(tree)
    if terminal_count:
        lines["terminals"] = f"{terminal_count:,}, all in the tree"
    if has_node_costs:
        lines["node costs"] = _describe_amounts(tree.node_costs, "costing")
    lines["prizes taken"] = _describe_amounts(prizes_taken, "worth")
    lines["prizes left"] = _describe_amounts(tree.prizes_left, "worth")
    return "\n".join(f"{name:14}{text}" for name, text in lines.items() if text)


def _nests(tree: SteinerTree) -> list[Any]:
    """Return the ids of the nests that the tree had to hold."""
    if not tree.rooted:
        return []
    return list(tree.puzzle.node_ids[tree.puzzle.nests].tolist())


def _describe_size(tree: SteinerTree) -> str:
    """Say how many nodes and edges the tree has, and what its edges cost."""
    if len(tree.nodes) == 1:
        return f"node {_first_few(tree.nodes)} alone, with no edge"
    nodes = counted(len(tree.nodes), "node")
    edges = counted(len(tree.costs), "edge")
    return f"{nodes}, and {edges} costing {_amount(math.fsum(tree.costs))}"


def _tree_count(tree: SteinerTree) -> int:
    return len(tree.node_numbers) - len(tree.edge_numbers)


def _describe_forest(tree: SteinerTree) -> str:
    """Count the trees, and name those of one node, which a table of edges does not show."""
    text = counted(_tree_count(tree), "tree")
    ends = {node for edge in tree.edges for node in edge}
    if lone := [node for node in tree.nodes if node not in ends]:
        text += f", with {counted(len(lone), 'lone node')}: {_first_few(lone)}"
    return text


def _describe_amounts(by_node: dict[Any, float], verb: str) -> str:
    """Give the number and the total of some prizes or costs, and the nodes of the largest."""
    if not by_node:
        return "none"
    largest_first = sorted(by_node, key=by_node.__getitem__, reverse=True)
    total = _amount(math.fsum(by_node.values()))
    return f"{len(by_node):,}, {verb} {total}: {_first_few(largest_first)}"


def _first_few(nodes: list[Any]) -> str:
    """List the first nodes, and count the rest."""
    text = ", ".join(map(str, nodes[:_MOST_LISTED]))
    if len(nodes) > _MOST_LISTED:
        text += f" and {len(nodes) - _MOST_LISTED:,} more"
    return text


def _amount(amount: float) -> str:
    return f"{amount:,.15g}"
