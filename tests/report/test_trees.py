import html
import re
from pathlib import Path

import pandas as pd
import pytest
from matplotlib.figure import Figure

import tabuaco
from tabuaco.analysis.statistics import holm
from tests.helpers import puzzle_of, write

FIVE = "puzzle=generated puzzle.nodes=40 puzzle.seed=range(0,5) sorties=30 trials=2"


@pytest.mark.usefixtures("unrendered")
def test_a_beaten_reference_is_named_and_its_gap_stays_negative(cli):
    sweep = "run objective=tree solver=aco,signpost puzzle=K100.2 sorties=100 trials=3"
    write("optima.csv", "puzzle,value\nK100.2,1e9\n")
    said = cli(f"{sweep} optima=optima.csv analysis.metric=gap_pct report=true out=out").err
    page = html.unescape(Path("out/report.html").read_text())
    for text in (said, page):
        assert "6 trials of ACO and Signpost beat the supplied reference of K100.2" in text
    assert "extensions, which are not in the paper: Signpost" in page
    means = pd.read_csv("out/tables/means.csv")
    assert (means["Gap %"] < -99).all()
    assert set(means["Reference"]) == {"supplied"}
    assert pd.read_csv("out/tables/puzzles.csv")["Kind of reference"].tolist() == ["supplied"]
    assert "| ‡1000000000 |" in Path("out/tables/benchmark.md").read_text()
    results = tabuaco.load_results("out")
    for plot in (tabuaco.plot_curve, tabuaco.plot_final_values):
        low, _ = plot(results, Figure().subplots()).get_ylim()
        assert low <= results.trials["gap_pct"].min()
    assert {"map_1.png", "tree_gap_by_sorties.pdf"} <= {
        p.name for p in Path("out/figures").iterdir()
    }


def test_two_objectives_in_one_folder_share_no_sample_family_or_ranking(cli):
    cli(f"run objective=paths,tree solver=aco,signpost {FIVE} out=out")
    gaps = pd.read_csv("out/comparisons.csv").query("metric == 'gap_pct'")
    assert gaps.groupby("objective").size().to_dict() == {"paths": 5, "tree": 5}
    for _, family in gaps.groupby("objective"):
        assert set(family["family_size"]) == {family["test"].count()}
    leading = pd.read_csv("out/rankings.csv").groupby("objective")["metric"].first()
    assert leading.to_dict() == {"paths": "path_quality", "tree": "gap_pct"}
    assert "Every reference is proven" in Path("out/tables/instances_tree.md").read_text()
    with pytest.raises(tabuaco.TabuacoError, match="one objective"):
        tabuaco.plot_curve(tabuaco.load_results("out"), Figure().subplots())


def test_questions_pair_like_variants_and_form_their_own_family(cli):
    write(
        "conf/experiment/asking.yaml",
        """# @package _global_
analysis:
  metric: path_quality
  questions:
    - { title: "Does repulsion help?", solver: tabu, against: aco }
    - { title: "And signposts?", solver: signpost, against: tabu }
""",
    )
    sweep = f"experiment=asking solver=aco,tabu,random solver.attraction.keep=0.5,1 {FIVE}"
    said = cli(f"run --config-dir conf {sweep} out=out").out.partition("Does repulsion help?")[2]
    lines = re.findall(r"TabuACO \((.+?)\) +ACO \((.+?)\) +(\S+) .* (\d\.\d{3}) ", said)
    assert [line[:2] for line in lines] == [(f"attraction keep {k}",) * 2 for k in (0.5, 1)]
    pairs = pd.read_csv("out/pairwise.csv")
    asked = pairs[pairs["solver"].str[-3:] == pairs["against"].str[-3:]].set_index("solver")
    assert sorted(float(line[3]) for line in lines) == pytest.approx(
        sorted(holm(asked["p"].to_numpy())), abs=1e-3
    )
    assert sorted(abs(float(line[2])) for line in lines) == pytest.approx(
        sorted(asked["difference"].abs()), abs=1e-3
    )
    assert "And signposts? There is no answer" in said


def test_a_trials_tree_has_a_map():
    line = puzzle_of([(0, 1, 1), (1, 2, 50)], {1: 9, 2: 9})
    trial = tabuaco.solve(line, tabuaco.TabuAco(), tabuaco.Rules(objective="tree", sorties=20))
    labels = tabuaco.plot_map(trial, Figure().subplots()).get_legend_handles_labels()[1]
    assert {"tree: 1 edge of cost 1", "1 prize taken", "1 prize left out"} <= set(labels)
