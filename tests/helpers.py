"""Small puzzles, random puzzles and real processes for the tests."""

import re
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
from hypothesis import strategies as st

from tabuaco import Puzzle

ROOT = Path(__file__).parents[1]


class Finished(NamedTuple):
    code: int
    out: str
    err: str


def puzzle_of(edges, prizes, nests=(0,), nodes=None):
    """From (u, v, cost) triples and {node: value}; the ids are the node numbers."""
    return Puzzle(
        name="small",
        source="file",
        node_ids=np.arange(nodes or 1 + max(max(u, v) for u, v, _ in edges)),
        edges=np.array([edge[:2] for edge in edges]),
        costs=np.array([edge[2] for edge in edges]),
        prize_nodes=np.array(sorted(prizes)),
        prize_values=np.array([prizes[node] for node in sorted(prizes)]),
        nests=np.array(nests),
    )


@st.composite
def puzzles(draw, max_nests=3, connected=False):
    """Trees with extra edges: parallel and free edges, prizes on nests, and stranded nodes."""
    size = draw(st.integers(2, 12))
    node, cost = st.integers(0, size - 1), st.sampled_from([0, 0.1, 0.2, 0.3, 1, 2, 5, 17])
    edges = [(draw(st.integers(0, v - 1)), v, draw(cost)) for v in range(1, size)]
    edges += [e for e in draw(st.lists(st.tuples(node, node, cost), max_size=8)) if e[0] != e[1]]
    nodes = size + (0 if connected else draw(st.integers(0, 1)))
    anywhere = st.integers(0, nodes - 1)
    prizes = {draw(node), *draw(st.lists(anywhere, max_size=3))}
    nests = dict.fromkeys([draw(node), *draw(st.lists(anywhere, max_size=max_nests - 1))])
    return puzzle_of(edges, {prize: 10.0 + prize for prize in prizes}, list(nests), nodes)


seeds = st.integers(0, 2**53 - 1)


def documented_solver(name):
    """An instance of a class from the examples of docs/colonies/solvers.md."""
    blocks = re.findall(
        r"```python\n(.*?)```", (ROOT / "docs/colonies/solvers.md").read_text(), re.S
    )
    example = {"__name__": __name__}
    exec(next(block for block in blocks if f"class {name}" in block), example)
    return example[name]()


def write(name, content):
    path = Path(name)
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return path


def stored_rows(folder):
    """All that a run stored, apart from the timings."""
    tables = [pd.read_csv(Path(folder, "trials.csv")).drop(columns="seconds")]
    tables += map(pd.read_parquet, sorted(Path(folder).glob("*.parquet")))
    return [table.to_json(orient="values", double_precision=15) for table in tables]


@contextmanager
def process(*arguments, log, **options):
    """Run `python -m ...` with its output in the file `log`, and end it on leaving."""
    with Path(log).open("w") as output:
        started = subprocess.Popen(
            [sys.executable, "-m", *map(str, arguments)], stdout=output, stderr=output, **options
        )
    try:
        yield started
    finally:
        started.kill()
        started.wait()


def wait_until(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(0.05)


def shards_in(folder):
    return sorted(Path(folder, "shards").glob("*.parquet"))


GATED_SOLVER = """
import os, time
from pathlib import Path
from tabuaco import TabuAco

class Gated:
    def solve(self, puzzle, rules, seed):
        with open(Path(FOLDER, "calls"), "a") as calls:
            calls.write(f"{os.getpid()}\\n")
        deadline = time.time() + 120
        while Path(FOLDER, "calls").read_text().count("\\n") > 6 and time.time() < deadline:
            if Path(FOLDER, "open").exists():
                break
            time.sleep(0.02)
        return TabuAco().solve(puzzle, rules, seed)
"""
GATED_RUN = "run --config-dir conf solver=gated puzzle=K1c100.2 sorties=50 trials=30 jobs=2"


def install_gated_solver():
    """A plug-in that stalls after 6 trials until the file `open` exists, so a test can strike."""
    write("gated_solver.py", f"FOLDER = {str(Path.cwd())!r}\n{GATED_SOLVER}")
    write("conf/solver/gated.yaml", "_target_: gated_solver.Gated\n")
    sys.modules.pop("gated_solver", None)
