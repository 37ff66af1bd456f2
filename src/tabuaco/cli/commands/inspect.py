"""`tabuaco inspect`: what a puzzle is like."""

import json
from argparse import Namespace
from dataclasses import asdict
from typing import Any

from tabuaco.cli.puzzle_options import load_from
from tabuaco.errors import counted
from tabuaco.puzzles.puzzle import Puzzle, require_reachable_prize
from tabuaco.puzzles.topology import Topology, measure_topology


def main(options: Namespace) -> int:
    """Print the facts of a puzzle, as lines or as JSON."""
    puzzle = load_from(options)
    nodes_with_costs = int((puzzle.node_costs > 0).sum())
    if not nodes_with_costs:
        require_reachable_prize(puzzle)
    topology = measure_topology(puzzle)
    facts = _facts(puzzle, topology, nodes_with_costs)
    if options.json:
        print(json.dumps(facts, indent=2))
        return 0

    for name, value in facts.items():
        is_blank = value is None or (name == "node_costs" and not value)
        if name not in ("notices", "repulsion_can_help") and not is_blank:
            print(f"{name.replace('_', ' '):22}{_readable(name, value)}")
    if nodes_with_costs:
        print("\nOnly `tabuaco solve` takes node costs.")
    else:
        print(f"\n{_can_repulsion_help(topology)}")
    return 0


def _facts(puzzle: Puzzle, topology: Topology, nodes_with_costs: int) -> dict[str, Any]:
    """Collect the facts of a puzzle, under the names that --json gives them."""
    facts = {
        "name": puzzle.name,
        "source": puzzle.source,
        **asdict(topology),
        "terminals": len(puzzle.terminals),
        "rooted": puzzle.rooted,
        "nests": puzzle.node_ids[puzzle.nests].tolist(),
        "longest_optimal_path": puzzle.optimum.longest_path,
        "repulsion_can_help": topology.dead_end_edges > 0,
        "checksum": puzzle.checksum,
        "notices": puzzle.notices,
        "node_costs": nodes_with_costs,
    }
    if nodes_with_costs:
        # The paths objective takes no node costs, so its facts would mislead.
        facts |= dict.fromkeys(("optimal_cost", "longest_optimal_path", "repulsion_can_help"))
    return facts


def _readable(name: str, value: object) -> str:
    """Format the value of the fact `name` for a person."""
    if isinstance(value, list):
        return ", ".join(map(str, value))
    if name == "rooted":
        return "yes" if value else "no: no nest was named, so only paths start at the one below"
    if isinstance(value, int | float):
        return f"{value:.3f}" if name in ("tree_fraction", "edges_per_node") else f"{value:,.15g}"
    return str(value)


def _can_repulsion_help(topology: Topology) -> str:
    """Say in words whether the puzzle has dead ends that repulsion can mark."""
    if not topology.dead_end_edges:
        return (
            "Repulsion cannot help: no ant can reach a prize-free dead end, so with the default "
            "claim rule tabu walks exactly as aco does."
        )
    return (
        f"Repulsion can help: it can mark the {counted(topology.dead_end_edges, 'edge')} "
        f"({topology.dead_end_edges / topology.edges:.1%} of all) that lead into prize-free trees. "
        "The smaller that share, the less there is to gain."
    )
