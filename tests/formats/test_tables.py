import csv
import io
import unicodedata

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tabuaco import TabuacoError, load_puzzle
from tests.helpers import puzzles, write

EDGES = "source,target,cost\nZürich,NA,1.5\nNA,007,1200\n007,nan,0.25\n"
PRIZES = "node,prize\n007,2.5\nnan,3\n"
BODY = EDGES.partition("\n")[2]


def read(edges=EDGES, prizes=PRIZES, **settings):
    return load_puzzle(write("edges", edges), prizes=write("prizes", prizes), **settings)


def german(text):
    return text.replace(",", ";").replace(".", ",")


def each_row(text, change):
    return "".join(",".join(change(row.split(","))) + "\n" for row in text.splitlines())


def test_ids_stay_text():
    puzzle = read()
    assert puzzle.node_ids.tolist() == ["Zürich", "NA", "007", "nan"]
    assert (puzzle.costs.tolist(), puzzle.prize_values.tolist()) == ([1.5, 1200, 0.25], [2.5, 3])


AS_PEOPLE_SAVE = {
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.replace(",", "\t").encode("utf-16"),
    "unmarked UTF-16": lambda text: text.encode("utf-16-be"),
    "Windows-1252": lambda text: text.encode("cp1252"),
    "decomposed accents": lambda text: unicodedata.normalize("NFD", text),
    "CRLF": lambda text: text.replace("\n", "\r\n"),
    "CR": lambda text: text.replace("\n", "\r"),
    "decimal commas": german,
    "sep line": lambda text: "sep=;\n" + german(text),
    "aligned with spaces": lambda text: text.replace(",", "   "),
    "quoted and padded": lambda text: each_row(text, lambda row: [f' "{c}" ' for c in row]),
    "blank rows": lambda text: "\n" + text.replace("\n", "\n,,\n\n"),
    "title": lambda text: "Survey 2024, north, draft 3\nExported,2024,12\n\n" + text,
    "comments": lambda text: "# " + text + "# the end\n",
    "no header": lambda text: text.partition("\n")[2],
    "title and no header": lambda text: "My network\n" + text.partition("\n")[2],
    "other order": lambda text: each_row(text, reversed),
    "extra columns": lambda text: each_row(text, lambda row: ["x", *row, "y"]),
    "trailing delimiter": lambda text: text.replace("\n", ",\n"),
    "synonyms": lambda text: text.replace("source,target,cost", "FROM,To,Weight (km)").replace(
        "node,prize", "Node_ID,Value"
    ),
}


@pytest.mark.parametrize("form", AS_PEOPLE_SAVE)
def test_tables_as_people_save_them_give_the_same_puzzle(form):
    save = AS_PEOPLE_SAVE[form]
    assert read(save(EDGES), save(PRIZES)).checksum == read().checksum


def test_thousands_are_read_where_the_column_shows_its_decimal_mark():
    for edges in (EDGES.replace("1200", '"1,200"'), german(EDGES).replace("1200", "1.200")):
        assert read(edges).checksum == read().checksum


@pytest.mark.parametrize(
    ("edges", "setting", "value", "cost"),
    [
        ("a;007;1.200\n", "decimal", "comma", 1200),
        ("a;007;1.200\n", "decimal", "point", 1.2),
        ('a,007,"1,200"\n', "decimal", "point", 1200),
        ("1,a,007,5\n", "columns", [2, 3, 4], 5),
        ("from,to,length,weight\na,007,4,5\n", "columns", ["from", "to", "weight"], 5),
        ("km,p,q\n5,1,007\n", "columns", ["p", "q", "km"], 5),
    ],
)
def test_an_ambiguous_table_names_the_setting_that_settles_it(edges, setting, value, cost):
    with pytest.raises(TabuacoError, match=f"line .*puzzle.{setting}"):
        read(edges)
    assert read(edges, **{setting: value}).costs.tolist() == [cost]


@pytest.mark.parametrize(
    ("edges", "message"),
    [
        (EDGES.replace("1200", "-3"), "line 3: the cost '-3' is negative"),
        (EDGES.replace("1200", ""), "line 3: the cost is missing"),
        (EDGES.replace("1200", "inf"), "line 3: .* not a finite"),
        (EDGES.replace("1200", "12,5"), "line 3: this row has more than"),
        (EDGES.replace("1200", '"12,5"'), "line 3: .* does not fit"),
        (EDGES + '"nan,x', "line 5: .* cut off"),
        (EDGES + "nan", "line 5: the target is missing"),
        (BODY.replace("1.5", ""), "line 1: the cost is missing"),
        (BODY.replace(",1.5", ""), "line 1: the cost is missing"),
        (BODY.replace("1.5", "n/a"), "line 1: the cost 'n/a' is not a number"),
        ("Source,Target,Type,Weight\na,007,Directed,1\n", "line 2: directed"),
        ("source,target,cost\n", "line 1: the table has a header and no rows"),
    ],
)
def test_a_bad_row_is_refused_even_if_it_is_the_first(edges, message):
    with pytest.raises(TabuacoError, match=f"^edges, {message}"):
        read(edges)


def test_a_prize_may_repeat_but_not_contradict():
    assert read(prizes=PRIZES + "nan,3\n").checksum == read().checksum
    with pytest.raises(TabuacoError, match="prizes, line 4: node nan has two different prizes"):
        read(prizes=PRIZES + "nan,4\n")


NAMES = st.text('ab1é,;" .-', min_size=1, max_size=5).map(str.strip).filter(bool)


@given(
    puzzles(connected=True),
    st.lists(NAMES, min_size=12, max_size=12, unique=True),
    st.sampled_from(",;\t"),
)
def test_a_table_gives_back_what_was_written(puzzle, names, delimiter):
    def table(header, rows):
        text = io.StringIO()
        csv.writer(text, delimiter=delimiter).writerows([header, *rows])
        return text.getvalue()

    edges = [
        (names[u], names[v], cost) for (u, v), cost in zip(puzzle.edges, puzzle.costs, strict=True)
    ]
    prizes = {names[node]: 5 for node in puzzle.prize_nodes}
    again = read(
        table(["source", "target", "cost"], edges), table(["node", "prize"], prizes.items())
    )
    ids = again.node_ids.astype(str)
    assert [(*ids[ends], c) for ends, c in zip(again.edges, again.costs, strict=True)] == edges
    assert set(ids[again.prize_nodes]) == set(prizes)
