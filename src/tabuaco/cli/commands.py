"""The subcommands other than `run`. Each imports its own libraries, to start quickly."""

import json
from argparse import Namespace
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING

from tabuaco.errors import TabuacoError, counted

if TYPE_CHECKING:
    from tabuaco.puzzles.puzzle import Puzzle
    from tabuaco.puzzles.topology import Topology


def report(options: Namespace) -> None:
    from tabuaco.cli.terminal import show_results
    from tabuaco.workflow import rebuild

    show_results(rebuild(options.folders, options.out, options.baseline))


def fetch(options: Namespace) -> None:
    from tabuaco.puzzles.fetch import PUBLIC_COPY, fetch_published

    for path, fetched in fetch_published(PUBLIC_COPY if options.origin is None else options.origin):
        print(f"{path}: {'fetched and verified' if fetched else 'already there, and intact'}")


def export(options: Namespace) -> None:
    from tabuaco.puzzles.formats.stp_writer import write_stp

    if Path(options.destination).exists():
        raise TabuacoError(
            f"{options.destination} exists already; remove it or choose another name"
        )
    for path in write_stp(_load(options), options.destination):
        print(f"Wrote {path}")


def inspect(options: Namespace) -> None:
    from tabuaco.puzzles.topology import measure_topology

    puzzle = _load(options)
    topology = measure_topology(puzzle)
    facts = {
        "name": puzzle.name,
        "source": puzzle.source,
        **asdict(topology),
        "nests": puzzle.node_ids[puzzle.nests].tolist(),
        "longest_optimal_path": puzzle.optimum.longest_path,
        "repulsion_can_help": topology.dead_end_edges > 0,
        "checksum": puzzle.checksum,
        "notices": puzzle.notices,
    }
    if options.json:
        print(json.dumps(facts, indent=2))
        return
    for name, value in facts.items():
        if name not in ("notices", "repulsion_can_help"):
            print(f"{name.replace('_', ' '):22}{_readable(name, value)}")
    print(f"\n{_outlook(topology)}")


def _load(options: Namespace) -> "Puzzle":
    from tabuaco.puzzles.catalogue import load_puzzle

    def listed(text: str | None) -> list[str] | None:
        return None if text is None else text.strip("[]").split(",")

    return load_puzzle(
        options.puzzle,
        prizes=options.prizes,
        nests=options.nest,
        construction=options.construction,
        seed=options.seed,
        encoding=options.encoding,
        delimiter=options.delimiter,
        decimal=options.decimal,
        columns=listed(options.columns),
        prize_columns=listed(options.prize_columns),
    )


def _readable(name: str, value: object) -> str:
    if isinstance(value, list):
        return ", ".join(map(str, value))
    if isinstance(value, int | float):
        return f"{value:.3f}" if name in ("tree_fraction", "edges_per_node") else f"{value:,.15g}"
    return str(value)


def _outlook(topology: "Topology") -> str:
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
