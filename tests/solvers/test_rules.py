"""Colonies whose rules a user has changed. Each set of rules takes seconds to compile."""

import importlib.util
import inspect
import math
import random
import re
import sys
from dataclasses import KW_ONLY, dataclass
from pathlib import Path

import cloudpickle
import numpy as np
import pandas as pd
import pytest

import tabuaco
from tabuaco import Memory, Rules, TabuAco, TabuacoError, solve
from tabuaco.solvers.identity import solver_parameters, solver_version
from tabuaco.solvers.walking import views
from tabuaco.solvers.walking.compiler import program
from tabuaco.solvers.walking.compiler.recipe import recipe_of
from tests.helpers import ROOT, process, write
from tests.solvers.pinned import PATH_SETTINGS, puzzle_named

PAGE = (ROOT / "docs/colonies/rules.md").read_text()
EXAMPLES = re.findall(r"```python\n(.*?)```", PAGE, re.S)
SHORT = Rules(sorties=40, max_steps=15, stop_at_optimum=False)


@pytest.fixture(scope="module")
def documented(tmp_path_factory):
    """The manual's examples, as a module."""
    folder = tmp_path_factory.mktemp("rules")
    write(folder / "documented_rules.py", "\n\n".join(EXAMPLES))
    with pytest.MonkeyPatch.context() as patch:
        patch.syspath_prepend(folder)
        yield importlib.import_module("documented_rules")


@pytest.fixture
def uncompiled(monkeypatch):
    monkeypatch.setenv("TABUACO_DEBUG_RULES", "1")


def moves(solver, rules=SHORT, puzzle="nests"):
    trial = solve(puzzle_named(puzzle), solver, rules, seed=3)
    pheromones = (trial.attraction.tolist(), trial.repulsion.tolist())
    return trial.find_records.tolist(), trial.measures.steps, pheromones


def kernels_compiled():
    return sum(len(kernel._compiled.signatures) for kernel in program._KERNELS.values())


def test_a_neutral_rule_makes_its_parents_moves_and_a_new_value_compiles_nothing(documented):
    for name, (puzzle, rules) in PATH_SETTINGS.items():
        if not rules.seeks_tree:
            assert moves(documented.Wary(), rules, puzzle) == moves(TabuAco(), rules, puzzle), name
    before = kernels_compiled()
    assert moves(documented.Wary(fear=3)) != moves(documented.Wary(fear=0.5, walk="tour"))
    assert kernels_compiled() == before


def test_the_first_example_runs_as_documented_and_from_the_cache(documented):
    moves(documented.Wary())
    moves(TabuAco())
    write("wary.py", EXAMPLES[0])
    write("my_conf/solver/wary.yaml", re.search(r"```yaml\n(.*?)```", PAGE, re.S)[1])
    command = re.search(r"```sh\n(.*?)```", PAGE, re.S)[1].replace("\\\n", " ").split()
    with process(*command, "trials=2", "out=out", log="log") as run:
        assert run.wait(120) == 0, Path("log").read_text()
    assert "Compiling" not in Path("log").read_text()
    steps = pd.read_csv("out/trials.csv").fillna(0).groupby("fear")["steps"].agg(tuple)
    assert steps[0] == steps[1] != steps[2] != steps[0.5]


@pytest.mark.slow
def test_a_changed_colony_runs_in_other_processes_and_replays(documented):
    solver = documented.Curious()
    rules = Rules(sorties=30, move_every=7)
    results = tabuaco.run_sweep(
        puzzle_named("nests"), solver, rules, trials=2, backend="processes", jobs=1, out="out"
    )
    assert results.missing == 0
    assert tabuaco.replay(results, results.trials.iloc[1], solver).measures.sorties_used == 30


@pytest.mark.parametrize(
    ("name", "neutral"),
    [("Tiring", {"fade": 1}), ("Curious", {"curiosity": 0}), ("Restless", {"patience": 10**6})],
)
def test_an_example_differs_from_its_parent_by_its_idea_alone(
    documented, name, neutral, monkeypatch
):
    changed = getattr(documented, name)
    rules = Rules(sorties=1500, max_steps=2, stop_at_optimum=False)
    found, steps, pheromones = moves(changed.__base__(), rules)
    assert len(inspect.getsource(changed).splitlines()) <= 15
    assert moves(changed(**neutral), rules)[:2] == (found, steps)
    compiled = moves(changed(), rules)
    assert compiled[2] != pheromones
    monkeypatch.setenv("TABUACO_DEBUG_RULES", "1")
    assert moves(changed(), rules)[:2] == compiled[:2]


def test_the_manual_lists_all_that_a_rule_can_see():
    for view in (views.Edge, views.Ant, views.AntPath, views.Colony):
        for name in vars(view):
            assert name.startswith("_") or re.search(rf"`{name}[`(]", PAGE), name


SLOPE = 0.25


def softened(value, by=2):
    return math.tanh(SLOPE * value) / by


@dataclass(frozen=True)
class Taste:
    for_cheap: float = 0.1


@dataclass(frozen=True, kw_only=True)
class Everything(tabuaco.Aco):
    """Uses all that the manual allows, and misbehaves in the way that `fault` names."""

    fault: str = "none"
    taste: Taste = Taste()
    by_age: tuple[float, ...] = (1.0, 0.5, 2.0)
    crossings = Memory("edge", start=1)
    updates: np.ndarray = Memory("trial")  # noqa: RUF009

    @property
    def boldness(self):
        return float(sorted(self.by_age)[-1])

    @staticmethod
    def halved(number):
        return number / 2

    def liking(self, edge):
        return self.by_age[edge.ant.age % len(self.by_age)] + self.taste.for_cheap / edge.cost

    def weight(self, edge):
        if self.fault == "negative":
            return -1.0
        if self.fault == "nan":
            return np.nan
        if self.fault == "infinite":
            return np.inf
        if self.fault == "early":
            return edge.weight
        plain = tabuaco.TabuAco.weight(self, edge) * self.liking(edge) * self.boldness
        return plain * edge.tau * edge.visibility + softened(self.crossings[edge.number])

    def choose(self, ant):
        for edge in ant.edges:
            if self.fault == "closed" and edge.weight == 0 and not edge.is_homeward:
                return edge
        return ant.draw_edge(at_least=self.halved(ant.random()))

    def step(self, ant, edge):
        self.crossings[edge.number] += ant.progress
        if self.fault == "index":
            self.crossings[10**7] = 0
        if self.fault == "rho":
            edge.lay_attraction(rho=2, target=1)

    def is_dead_end(self, ant):
        return len(ant.edges) == 1 and not ant.is_at_prize

    def deposit(self, colony):
        super().deposit(colony)
        self.updates[0] += 1
        for path in colony.paths:
            for edge in path.best.edges:
                edge.tau += path.quality * colony.random() / self.updates[0]


def test_rules_make_the_same_moves_compiled_and_uncompiled(monkeypatch):
    compiled = moves(Everything())
    monkeypatch.setenv("TABUACO_DEBUG_RULES", "1")
    assert moves(Everything()) == compiled
    assert np.any(compiled[2][1]), "a colony with its own dead ends marks them"
    assert set(solver_parameters(Everything())) == {
        "attraction",
        "fault",
        "taste",
        "by_age",
        "walk",
    }


@pytest.mark.parametrize(
    ("fault", "message"),
    [
        ("negative", "the rule weight gave a weight that is negative or not finite"),
        ("nan", "the rule weight gave a weight that is negative or not finite"),
        ("infinite", "the rule weight gave a weight that is negative or not finite"),
        ("early", "edge.weight .* in the rule choose only"),
        ("closed", "the rule choose took an edge that the walk has closed"),
        ("index", "the rule .*step.* raised IndexError"),
        ("rho", "a rule lays pheromone with a rho outside 0..1"),
    ],
)
def test_a_rule_that_misbehaves_fails_its_trial(fault, message):
    with pytest.raises(TabuacoError, match=f"^Everything: {message}"):
        moves(Everything(fault=fault))


class Misspelt(TabuAco):
    def weight(self, edge):
        return edge.atraction


class Forgetful(TabuAco):
    def weight(self, edge):
        if edge.cost > 1:
            return 1.0
        return None


class Unheard(TabuAco):
    def weight(self, edge):
        return self.fear


def listed(number):
    return [number, number][0]


class Allocating(TabuAco):
    def weight(self, edge):
        return listed(edge.cost)


class Counting(TabuAco):
    count = 0

    def weight(self, edge):
        self.count += 1
        return 1.0


class Unseeded(TabuAco):
    def weight(self, edge):
        return random.random()


class UnseededByNumpy(TabuAco):
    def weight(self, edge):
        return np.random.rand()


class Misshapen(TabuAco):
    def mark(self):
        pass


class Ambiguous(TabuAco):
    step = 0.1

    def weight(self, edge):
        return self.step


@pytest.mark.slow
@pytest.mark.parametrize(
    ("solver", "message"),
    [
        (
            Misspelt,
            r"rule weight .*test_rules.py, line \d+: return edge.atraction.*'attraction'\? ",
        ),
        (Forgetful, "rule weight .*must always return a number"),
        (Unheard, r"rule weight .*return self.fear.*self.fear is missing"),
        (Allocating, r"rule weight .*return \[number, number\].*declare a Memory"),
        (Counting, r"rule weight .*self.count \+= 1.*belongs in a Memory"),
        (Unseeded, r"Unseeded.weight draws random numbers.*ant.random\(\)"),
        (UnseededByNumpy, "UnseededByNumpy.weight draws random numbers"),
        (Misshapen, r"rule mark must take \(self, ant\)"),
        (Ambiguous, "reads the parameter step, which needs another name"),
    ],
)
def test_a_rule_that_cannot_be_compiled_gets_a_short_message(solver, message):
    with pytest.raises(TabuacoError, match=message) as raised:
        moves(solver())
    assert len(str(raised.value)) < 320
    assert "\n" not in str(raised.value)


def test_a_misspelt_rule_gets_a_warning_and_a_helper_gets_none(uncompiled, caplog):
    class Slip(TabuAco):
        def weigth(self, edge):
            return 1.0

        def marks(self):
            return True

        def is_dead_end(self, ant):
            return self.marks()

    moves(Slip())
    assert caplog.messages == [
        "Slip.weigth is no rule, and no rule calls it. Did you mean 'weight'?"
    ]


def test_uncompiled_rules_can_print_and_have_a_traceback(uncompiled, capsys):
    class Talkative(TabuAco):
        def step(self, ant, edge):
            print(ant, edge)
            {}["absent"]

    with pytest.raises(KeyError) as raised:
        moves(Talkative())
    assert raised.traceback[-1].name == "step"
    assert re.match(r"<ant of sortie 1 on node \d+.*<edge 0 -> ", capsys.readouterr().out)


def test_an_edit_to_a_helper_or_a_constant_makes_another_kernel_and_another_version():
    def in_a_notebook(constant=2, helper="x * K", comment=""):
        cell = {"__name__": "a_notebook", "TabuAco": TabuAco, "K": constant, "edge": object()}
        rule = "class Mine(TabuAco):\n def weight(self, edge): return helper(edge.cost)"
        exec(f"{rule}\n{comment}\ndef helper(x): return {helper}", cell)
        return recipe_of(cell["Mine"]).digest, solver_version(cell["Mine"]())

    first = in_a_notebook()
    assert in_a_notebook(comment="# A remark\n") == first
    for edited in (in_a_notebook(constant=3), in_a_notebook(helper="x + K")):
        assert edited[0] != first[0]
        assert edited[1] != first[1]


NOTEBOOK = """
SCALE = 2
class Mine(TabuAco):
    _FLOOR = 0.1
    TABLE = (1, 2)
    seen = Memory("node", start=0)
    @property
    def scale(self): return SCALE * 3
    def weight(self, edge):
        return helper(self.scale * self.TABLE[0] + self._FLOOR + self.seen[0])
"""


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("SCALE = 2", "SCALE = 4"),
        ("* 3", "* 4"),
        ("0.1", "0.2"),
        ("(1, 2)", "(2, 2)"),
        ("start=0", "start=1"),
        ("x / 5", "x / 50"),
    ],
)
def test_all_that_a_notebooks_rule_reads_is_in_its_version(old, new, monkeypatch):
    def version(old, new):
        path = write("imported.py", "def helper(x): return x / 5".replace(old, new))
        spec = importlib.util.spec_from_file_location("imported", path)
        module = importlib.util.module_from_spec(spec)
        monkeypatch.setitem(sys.modules, "imported", module)
        exec(path.read_text(), vars(module))
        cell = {"__name__": "a_notebook", "TabuAco": TabuAco, "Memory": Memory}
        cell["helper"] = module.helper
        exec(NOTEBOOK.replace(old, new), cell)
        return solver_version(cell["Mine"]())

    assert version(old, old) == version(old, old) != version(old, new)


def test_colonies_that_differ_by_a_setting_share_a_kernel():
    moves(TabuAco())
    moves(tabuaco.Mmas())
    before = kernels_compiled()
    for solver in (tabuaco.RandomAnts, tabuaco.Aco, tabuaco.RepulsiveAco, tabuaco.MmasTabu):
        moves(solver())
    assert kernels_compiled() == before


@dataclass(frozen=True)
class NamedLikeRules(tabuaco.Mmas):
    weight: float
    label: str
    restart: bool = True
    _: KW_ONLY
    walk: int = 3


@dataclass(frozen=True, kw_only=True)
class WithOwnSolve(tabuaco.Mmas):
    alpha: float = -4.0

    def walk(self, puzzle, rules, seed):
        return super().solve(puzzle, rules, seed)

    def deposit(self, amount):
        sys.exit("this is no rule")

    def solve(self, puzzle, rules, seed):
        return self.walk(puzzle, rules, seed)


@pytest.mark.parametrize("switch", ["0", "1"])
def test_a_subclass_from_before_the_rules_keeps_its_moves_and_its_seeds(switch, monkeypatch):
    expected = moves(tabuaco.Mmas())
    monkeypatch.setenv("TABUACO_DEBUG_RULES", switch)
    released = {"beta": 0, "update_every": 10, "keep": 0.98, "tau_min": 0.1}
    for solver, own in (
        (NamedLikeRules(2, "a"), {"weight": 2, "label": "a", "restart": True, "walk": 3}),
        (WithOwnSolve(), {"alpha": -4}),
    ):
        assert moves(solver) == expected
        assert solver_parameters(solver, for_seeds=True) == released | own


@pytest.mark.parametrize("slots", [False, True])
def test_a_field_named_like_a_later_setting_keeps_its_position(slots):
    @dataclass(frozen=True, slots=slots)
    class Parent(tabuaco.Mmas):
        label: str
        alpha: float = 2.0

    @dataclass(frozen=True)
    class Child(Parent):
        depth: int = 1
        walk: int = 3
        _: KW_ONLY
        last: int = 0

    child = cloudpickle.loads(cloudpickle.dumps(Child("a", 0.5, 7, 8, keep=0.5)))
    assert (child.label, child.alpha, child.depth, child.walk, child.keep) == ("a", 0.5, 7, 8, 0.5)
    assert list(solver_parameters(child))[4:9] == ["label", "alpha", "depth", "walk", "last"]
