"""`tabuaco inspect`: what a puzzle is like."""

import json
from argparse import Namespace
from dataclasses import asdict, fields
from typing import Any

from tabuaco.cli.puzzle_options import load_from
from tabuaco.errors import counted
from tabuaco.kernels.reach import Reach
from tabuaco.puzzles.puzzle import Puzzle, require_reachable_prize
from tabuaco.puzzles.topology import Topology, measure_topology


def main(options: Namespace) -> int:
    """Print the facts of a puzzle, as lines or as JSON."""
    puzzle = load_from(options)
    is_for_trials = not (puzzle.directed or len(puzzle.node_costs))
    if is_for_trials:
        require_reachable_prize(puzzle)
    facts = _facts(puzzle)
    if options.json:
        print(json.dumps(facts, indent=2))
        return 0

    for name, value in facts.items():
        is_blank = value is None or (name in ("node_costs", "directed") and not value)
        if name not in ("notices", "repulsion_can_help") and not is_blank:
            print(f"{name.replace('_', ' '):22}{_readable(name, value, puzzle.directed)}")
    if is_for_trials:
        print(f"\n{_can_repulsion_help(facts['dead_end_edges'], puzzle.edge_count)}")
    else:
        what = "a directed graph" if puzzle.directed else "node costs"
        print(f"\nOnly `tabuaco solve` takes {what}.")
    return 0


def _facts(puzzle: Puzzle) -> dict[str, Any]:
    """Collect the facts of a puzzle, under the names that --json gives them."""
    facts = {
        "name": puzzle.name,
        "source": puzzle.source,
        **(_directed_shape(puzzle) if puzzle.directed else asdict(measure_topology(puzzle))),
        "terminals": len(puzzle.terminals),
        "rooted": puzzle.rooted,
        "nests": puzzle.node_ids[puzzle.nests].tolist(),
        "longest_optimal_path": None,
        "repulsion_can_help": None,
        "checksum": puzzle.checksum,
        "notices": puzzle.notices,
        "node_costs": int((puzzle.node_costs > 0).sum()),
        "directed": puzzle.directed,
    }
    # The paths objective takes no arcs or node costs, so its facts would mislead.
    if puzzle.directed or len(puzzle.node_costs):
        facts["optimal_cost"] = None
    else:
        facts["longest_optimal_path"] = puzzle.optimum.longest_path
        facts["repulsion_can_help"] = facts["dead_end_edges"] > 0
    if puzzle.directed and not puzzle.rooted:
        facts["nests"] = None
    return facts


def _directed_shape(puzzle: Puzzle) -> dict[str, Any]:
    """Measure a directed puzzle. The rest of a topology is about walks on undirected edges."""
    shape: dict[str, Any] = dict.fromkeys(field.name for field in fields(Topology))
    shape["nodes"] = puzzle.node_count
    shape["edges"] = puzzle.edge_count
    shape["prizes"] = len(puzzle.prize_nodes)
    shape["edges_per_node"] = puzzle.edge_count / puzzle.node_count
    if puzzle.rooted:
        is_reached = Reach(puzzle.node_count, puzzle.edges, directed=True).from_roots(puzzle.nests)
        shape["reachable_prizes"] = int(is_reached[puzzle.prize_nodes].sum())
    return shape


def _readable(name: str, value: object, directed: bool) -> str:
    """Format the value of the fact `name` for a person."""
    if isinstance(value, list):
        return ", ".join(map(str, value))
    if name == "rooted" and directed and not value:
        return "no: no nest was named, so a tree may start at any node"
    if name == "rooted":
        return "yes" if value else "no: a tree may lie anywhere; paths start at the nest below"
    if name == "directed":
        return "yes: the edges are arcs, and a two-way edge counts as two"
    if name == "optimal_cost":
        return f"{value:,.15g}: the sum of the shortest paths to the prizes, and no tree's cost"
    if isinstance(value, int | float):
        return f"{value:.3f}" if name in ("tree_fraction", "edges_per_node") else f"{value:,.15g}"
    return str(value)


def _can_repulsion_help(dead_ends: int, edges: int) -> str:
    """Say in words whether the puzzle has dead ends that repulsion can mark."""
    if not dead_ends:
        return (
            "Repulsion cannot help: no ant can reach a prize-free dead end, so with the default "
            "claim rule tabu walks exactly as aco does."
        )
    return (
        f"Repulsion can help: it can mark the {counted(dead_ends, 'edge')} "
        f"({dead_ends / edges:.1%} of all) that lead into prize-free trees. "
        "The smaller that share, the less there is to gain."
    )
