"""A film shows the trials that a run makes, in a page that works and in a GIF."""

import base64
import html
import json
import re
import zlib
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from PIL import Image

import tabuaco
from tabuaco.report.figures.pheromone import pheromone_levels
from tabuaco.report.film import player
from tabuaco.report.film.layers import PrizeState
from tabuaco.workflow import filming
from tests.helpers import puzzle_of, write
from tests.report.browser import chromium_tab

HOSTILE = '</script><img src="x">$\\frac$'
PUZZLE = tabuaco.generate_puzzle(nodes=150, tree_fraction=0.9, prize_count=5)
PINK_PIXELS = """[...document.querySelectorAll("canvas")].map((canvas) => {
  const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
  const isPink = (at) => data[at] > data[at + 1] + 50 && data[at + 2] > data[at + 1] + 25;
  return data.filter((opacity, at) => at % 4 === 3 && opacity > 50 && isPink(at - 3)).length;
})"""


class Named(tabuaco.Aco):
    name = HOSTILE


def data_of(file):
    return json.loads(re.search('application/json">(.*?)</script>', Path(file).read_text())[1])


def levels_of(data, colony, name):
    """Return a layer's levels in each still, as the page holds them."""
    layer = [layer["name"] for layer in data["layers"]].index(name)
    changes = zlib.decompress(base64.b64decode(data["levels"][colony][layer]))
    stills = np.frombuffer(changes, np.uint8).reshape(len(data["captions"][colony]), -1)
    return stills.cumsum(axis=0, dtype=np.uint8)


def film_data(puzzle, solvers, **rules):
    return data_of(tabuaco.make_film(puzzle, solvers, tabuaco.Rules(**rules)).save("film.html"))


def test_the_film_ends_as_the_trials_of_a_run_do(cli):
    settings = "solver=tabu,aco puzzle=K14c100.2 puzzle.nests=[1,2] move_every=20 sorties=45 seed=3"
    cli(f"run {settings} trials=2 out=out")
    assert cli(f"watch {settings} --trial 1 out=films/film.html").code == 0
    data = data_of("films/film.html")
    results = tabuaco.load_results("out")
    for colony, solver in enumerate(["tabu", "aco"]):
        trial = tabuaco.replay(results, results.select(solver=solver).trials.iloc[1])
        for name in ("attraction", "repulsion"):
            assert (
                levels_of(data, colony, name)[-1] == pheromone_levels(getattr(trial, name))
            ).all()
        first, *_, last = levels_of(data, colony, "prizes")
        assert last.nonzero()[0].tolist() == trial.puzzle.prize_nodes.tolist()
        assert first.nonzero()[0].tolist() != trial.puzzle.prize_nodes.tolist()
        assert set(np.flatnonzero(last == PrizeState.LOCATED)) == set(trial.best_records["prize"])
        assert set(levels_of(data, colony, "paths")[-1].nonzero()[0]) == set(trial.best_edges)


def test_a_path_has_the_colour_of_its_nest():
    puzzle = puzzle_of([(0, 1, 1), (1, 2, 9), (2, 3, 1)], {1: 5, 2: 5}, nests=(0, 3))
    assert levels_of(film_data(puzzle, "aco"), 0, "paths")[-1].tolist() == [1, 0, 2]


def test_repulsion_starts_at_the_leaves_and_spreads():
    stills = levels_of(film_data(PUZZLE, "tabu", sorties=100, max_steps=10), 0, "repulsion") > 0
    ends_at_leaf = (PUZZLE.degrees[PUZZLE.edges] == 1).any(axis=1)
    first = next(still for still in stills if still.any())
    assert ends_at_leaf[first].any()
    assert (stills[1:] >= stills[:-1]).all()
    assert (stills[-1] & ~ends_at_leaf).sum() > (first & ~ends_at_leaf).sum()


def test_a_film_of_trees_ends_with_each_solvers_tree():
    solvers = [tabuaco.TreeAco(), tabuaco.TabuAco()]
    rules = {"objective": "tree", "sorties": 30, "stop_at_optimum": False}
    puzzle = tabuaco.load_puzzle("K1c100.2")
    data = film_data(puzzle, solvers, **rules)
    assert [len(captions) for captions in data["captions"]] == [31, 31]
    for colony, solver in enumerate(solvers):
        best = tabuaco.solve(puzzle, solver, tabuaco.Rules(**rules)).best
        assert levels_of(data, colony, "tree")[-1].nonzero()[0].tolist() == best.edges.tolist()
        assert f"tree of value {best.value:,.0f} " in data["captions"][colony][-1]


@pytest.mark.parametrize(
    "rules", [{"sorties": 20_003}, {"sorties": None, "step_budget": 50_000}, {"time_budget": 0.002}]
)
def test_a_long_trial_has_few_stills_at_even_distances(rules):
    sorties = film_data(PUZZLE, "aco", stop_at_optimum=False, **rules)["sorties"]
    assert len(sorties) <= filming.MAX_STILLS + 1
    assert sorties[0] == 0
    assert len(set(np.diff(sorties[:-1]))) <= 1


def test_a_page_that_would_be_too_large_loses_stills_but_no_ending(monkeypatch):
    puzzle = puzzle_of([(0, node, node) for node in range(1, 40)], {39: 5})
    whole = film_data(puzzle, ["random", "tabu"], max_steps=2)
    monkeypatch.setattr(
        player, "MAX_BYTES", len(json.dumps([whole["levels"], whole["graph"]])) * 0.8
    )
    thinned = film_data(puzzle, ["random", "tabu"], max_steps=2)
    assert len(thinned["sorties"]) < len(whole["sorties"])
    for few, many in zip(thinned["captions"], whole["captions"], strict=True):
        for moment, sortie in enumerate(thinned["sorties"]):
            same_moment = whole["sorties"].index(sortie)
            assert few[: moment + 1][-1] == many[: same_moment + 1][-1]


def test_a_graph_too_large_to_draw_gets_curves_and_a_notice(monkeypatch):
    monkeypatch.setattr(filming, "MAX_EDGES", 100)
    film = tabuaco.make_film(PUZZLE, "tabu", tabuaco.Rules(sorties=3))
    page = film.save("film.html").read_text()
    assert "curves but no map" in page
    assert "<polyline" in page
    assert "<canvas" not in page
    assert Image.open(film.save("film.gif")).n_frames == 4


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ("puzzle=K100.1,K100.2", "one puzzle"),
        ("puzzle=K100.1 seed=range(0,7)", "1 to 6 colonies, not 7"),
        ("puzzle=K100.1 solver=gw objective=tree", "gw cannot be watched"),
        ("out=film.mp4", ".html or .gif"),
        ("out=file/film.html", "cannot write"),
        ("out=folder.gif", "it is a folder"),
        ("--trial -1", "--trial"),
    ],
)
def test_bad_input_is_refused_before_any_trial(cli, monkeypatch, settings, cause):
    if "gw" in settings:
        pytest.importorskip("pcst_fast")
    monkeypatch.setattr(filming, "run_trial", lambda *_: pytest.fail("a trial ran"))
    before = {write("file", ""), write("folder.gif/kept", "").parent}
    finished = cli(f"watch {settings}")
    assert finished.code == 2
    assert cause in finished.err.splitlines()[-1]
    assert set(Path().iterdir()) == before


def test_the_gif_shows_repulsion_in_the_map_of_its_colony_alone():
    film = tabuaco.make_film(PUZZLE, [Named(), "tabu"], tabuaco.Rules(sorties=4, max_steps=200))
    pink = []
    with Image.open(film.save("film.gif")) as gif:
        for moment in (0, 4):
            gif.seek(moment)
            maps = np.asarray(gif.convert("RGB"), int)[100 : gif.height // 2]
            red, green, blue = maps.T
            is_pink = (red > green + 40) & (blue > green + 20)
            pink += [bool(half.any()) for half in np.split(is_pink, 2)]
    assert pink == [False, False, False, True]


@pytest.mark.usefixtures("no_figures")
def test_the_papers_report_films_its_stored_trials(cli):
    settings = "experiment=paper puzzle=K100.2,K196c100.2 sorties=30 trials=1"
    cli(f"run {settings} out=out")
    trials = pd.read_csv("out/trials.csv").query("puzzle == 'K196c100.2'")
    captions = data_of("out/report.html")["captions"]
    assert [int(own[-1].split()[0]) for own in captions] == trials["prizes_found"].tolist()
    assert all(str(seed) in Path("out/report.html").read_text() for seed in trials["seed"])

    finished = cli(f"run {settings} time_budget=1 out=timed")
    assert finished.code == 0
    assert "the film is left out" in finished.err


def test_the_page_works_in_a_browser():
    with chromium_tab() as tab:
        rules = tabuaco.Rules(sorties=100, stop_at_optimum=False)
        film = tabuaco.make_film(PUZZLE, [Named(), "tabu"], rules)
        tab.open(film.save("film.html"), width=1200)

        def sortie():
            return int(("".join(tab.texts(".clock")) or "sortie 0").split()[1])

        def wait_until_past(passed):
            while sortie() <= passed:
                assert not tab.errors()
                tab.value("new Promise((done) => setTimeout(done, 50))")

        wait_until_past(0)  # The film starts by itself.
        tab.press("Home")
        assert (sortie(), tab.texts(".play"), tab.value(PINK_PIXELS)) == (0, ["Play"], [0, 0])
        for _ in range(10):
            tab.press("ArrowRight")
        early = tab.value(PINK_PIXELS)[1]
        tab.press("End")
        assert sortie() == 100
        assert 0 == tab.value(PINK_PIXELS)[0] < early < tab.value(PINK_PIXELS)[1]
        found = tabuaco.solve(PUZZLE, tabuaco.TabuAco(), rules).measures.prizes_found
        assert tab.texts(".reading")[1] == str(found)

        views = set()
        for key, shift in (("End", False), ("z", False), ("ArrowUp", True)):
            tab.press(key, shift)
            views.add(tab.value("document.querySelector('canvas').toDataURL()"))
        assert len(views) == 3
        tab.click("canvas")
        assert tab.texts(".zoom") == ["Zoom in"]
        tab.click("[name=repulsion]")
        assert tab.value(PINK_PIXELS) == [0, 0]
        for control in (".slider", ".plot"):
            tab.press("Home")
            tab.click(control)
            assert sortie() == 50
        tab.press(" ")
        wait_until_past(50)
        tab.click(".play")
        assert tab.texts(".play") == ["Play"]

        assert tab.texts(".colonies b")[0].strip() == HOSTILE
        assert len(tab.named("Network.requestWillBeSent")) == 1  # That is the page itself.
        assert not tab.errors()
        tab.open("film.html", width=340)
        assert tab.value("document.documentElement.scrollWidth") <= 340


def test_a_notebook_gets_the_page_in_a_frame():
    film = tabuaco.make_film(PUZZLE, Named(), tabuaco.Rules(sorties=2))
    [framed] = re.fullmatch(
        '<iframe [^<>]* srcdoc="([^"<]*)"></iframe>', film._repr_html_()
    ).groups()
    assert html.unescape(framed) == film.save("film.html").read_text()
