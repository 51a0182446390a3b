"""Tables with one contact to a row."""

from itertools import pairwise

import networkx as nx
import pytest

from epichoice.networks import NetworkFileError

NUMBERED = {
    "bare": "1 2\n2 3\n3 4",
    "SNAP": "# A graph\n# Nodes: 4 Edges: 3\n# FromNodeId\tToNodeId\n1\t2\n2\t3\n3\t4\n",
    "tabs and a line of spaces": "1\t2\n" * 400 + "2 3\n3\t4\n",
    "KONECT": "% sym positive\n% 3 4 4\n1 2 3 1247658439\n2 3 1 1247658459\n3 4 2 1247658479\n",
    "commented headings": "# timestamp,user_a,user_b,rssi\n0,1,2,-80\n0,2,3,-70\n300,3,4,-90\n",
    "t i j": "20 1 2\n20 2 3\n40 3 4\n40 1 2\n",
    "t i j Ci Cj": "20\t1\t2\tA\tA\n20\t2\t3\tA\tB\n40\t3\t4\tB\tB\n",
    "t i j with numbered classes": "20 1 2 7 7\n20 2 3 7 8\n40 3 4 8 8\n",
    "i j t": "1 2 0\n1 2 20\n2 3 20\n2 3 40\n3 4 60\n3 4 80\n",
    "i j w": "1 2 0.5\n2 3 1.5\n3 4 2\n",
    "i j w with decimal commas": "1 2 0,5\n2 3 1,5\n3 4 2,5\n",
    "dates first": "2024-03-01 10:00,1,2\n2024-03-01 11:00,2,3\n2024-03-02 09:00,3,4\n",
    "pandas index": ",contact_time,day,id1,id2\n0,0,1,1,2\n1,40,1,2,3\n2,40,2,3,4\n",
    "pandas without names": ",0,1\n0,1,2\n1,2,3\n2,3,4\n",
    "pandas floats": "a,b\n1,2.0\n2,3.0\n3,4.0\n4,\n",
    "R write.table": '"from" "to"\n"1" 3 4\n"2" 2 3\n"3" 1 2\n',
    "networkx": "1 2 {}\n2 3 {'weight': 2, 'kind': 'x y'}\n3 4 {}\n",
    "networkx with commas": "1,2,{}\n2,3,{'weight': 2, 'kind': 'x, y'}\n3,4,{}\n",
    "EpiHiper": '{"encoding": "text"}\ntargetPID,sourcePID,duration\n1,2,5\n2,3,5\n3,4,9\n',
    "statnet": "onset,terminus,tail,head,edge.id\n5,6,1,2,1\n7,8,2,3,2\n8,9,3,4,3\n",
    "one section": "#TYPE multiplex\n#EDGES\n1,2,work\n2,3,work\n3,4,home\n",
    "unknown headings": "Wer,Wen\n1,2\n2,3\n3,4\n",
    "size line": "4 4 3\n1 2\n2 3\n3 4\n",
    "coordinates": "source,target,x,y\n1,2,5,6\n2,3,6,7\n3,4,7,5\n",
    "NumPy floats": "1.0 2.0\n2.0 3.0\n3.0 4.0\n",
    "aligned": "  1    2\n  2    3  # a remark\n\n  3    4\n",
    "title over spaces": "Contacts on day 1 of term\n1 2\n2 3\n3 4\n",
    "Gephi": "Source,Target,Type,Id,Label,Weight\n1,2,Undirected,0,,1\n2,3,Undirected,1,,1\n"
    "3,4,Undirected,2,,1\n",
}
NAMED = {
    "bare": "Ann,Bob\nBob,Cat\n",
    "any case": "FROM;to\nAnn;Bob\nBob;Cat\n",
    "everyday headings": "Pupil,Friend\nAnn,Bob\nBob,Cat\n",
    "titles and gaps": "Class 3B, spring,\n,,\nName,Friend,Hours\n,,\nAnn,Bob,1\n\nBob,Cat,2\n",
    "total": "Name,Friend,Hours\nAnn,Bob,1\nBob,Cat,2\nTotal,,3\n",
    "remark below": "Name,Friend\nAnn,Bob\nBob,Cat\n\nTyped up in March,\n",
    "stray spaces": ' Source , Target \n"Ann" , "Bob"\n Bob ,\xa0Cat \n',
    "Excel's hint": "sep=|\nAnn|Bob\nBob|Cat\n",
    "joined files": "\ufeffSource,Target\nAnn,Bob\n\ufeffSource,Target\nBob,Cat\n",
    "numbered rows": "#,From,To\n1,Ann,Bob\n2,Bob,Cat\n",
    "empty margin": ",,\n,Ann,Bob\n,Bob,Cat\n",
    "old Mac": "Ann\tBob\rBob\tCat\r",
    "people apart": "Ann,9,Bob,10\nBob,10,Cat,11\n",
    "arrows": "Ann -> Bob\nBob -> Cat\n",
    "notes over two lines": 'a,b,note\nAnn,Bob,"one\ntwo"\nBob,Cat,\n',
}


@pytest.mark.parametrize("text", NUMBERED.values(), ids=NUMBERED)
def test_numbered_people(read, pairs, text):
    graph = read(text)
    assert (pairs(graph), len(graph)) == ("1-2 2-3 3-4", 4)


@pytest.mark.parametrize("text", NAMED.values(), ids=NAMED)
def test_named_people(read, pairs, text):
    graph = read(text)
    assert (pairs(graph), list(graph)) == ("Ann-Bob Bob-Cat", ["Ann", "Bob", "Cat"])


@pytest.mark.parametrize(
    "labels",
    [
        ["007", "7", "NA", "null"],
        ["#1", "#2", "#3"],
        ["=1+1", "+x", "-y", "@z"],
        ["1.1", "1.10", "1.2"],
        ["Lee, Ann", "Ray, Bob", 'Cat "C" Day'],
        ["a", "b", "c"],
        ["Ann", "ego", "alter"],
        ["person1", "person2", "person3"],
    ],
)
@pytest.mark.parametrize("headings", ["", "source,target\n"])
def test_labels_are_kept_as_written(read, labels, headings):
    cells = [
        f'"{label.replace(chr(34), 2 * chr(34))}"' if "," in label or '"' in label else label
        for label in labels
    ]
    rows = "".join(f"{one},{other}\n" for one, other in pairwise(cells))
    assert list(read(headings + rows)) == labels


def test_a_weighted_graph_numbered_like_its_weights(read):
    karate = nx.karate_club_graph()
    graph = read("\n".join(nx.generate_edgelist(karate, data=["weight"])))
    assert nx.utils.edges_equal(
        graph.edges(data=True), nx.relabel_nodes(karate, str).edges(data=True)
    )


def test_time_steps_numbered_like_people(read):
    edges = list(nx.gnm_random_graph(30, 60, seed=1).edges)
    rows = [(step, *edge, step % 7) for step in range(30) for edge in edges[step % 2 :: 2]]
    graph = read("".join("{},{},{},{}\n".format(*row) for row in rows))
    assert graph.graph["reading"]["columns"] == ["column 2", "column 3"]
    assert graph.number_of_edges() == 60


@pytest.mark.parametrize(
    ("text", "cures", "options", "expected"),
    [
        (
            "1 2 3\n2 3 1\n3 1 2\n4 1 3\n",
            "--columns 1,2.*--columns 2,3",
            {"columns": (1, 2)},
            "1-2 1-3 1-4 2-3",
        ),
        (
            "1 2 3\n1 3 2\n1 4 2\n",
            "--columns 1,2.*--columns 2,3",
            {"columns": "1,2"},
            "1-2 1-3 1-4",
        ),
        ("7 1 2\n9 3 4\n", "--columns 1,2.*--columns 2,3", {"columns": (2, 3)}, "1-2 3-4"),
        (
            "Wer,Wen\nAnn,Bob\nBob,Cat\n",
            "--header.*--no-header",
            {"header": True},
            "Ann-Bob Bob-Cat",
        ),
        ("u,v\na,b\nb,c\n", "--header.*--no-header", {"columns": "U,V"}, "a-b b-c"),
        ("a,b,seen\n1,2,yes\n2,3,no\n", "--weight 3.*--no-weight", {"weight": "seen"}, "1-2"),
        ("a,b,relation\n1,2,1\n2,3,0\n", "--weight 3.*--no-weight", {"weight": 3}, "1-2"),
        ("a,b,score\n1,2,1\n2,3,0\n", "--weight 3.*--no-weight", {"weight": False}, "1-2 2-3"),
        ('a,b,weight\n1,2,"1,500"\n', "1500 with .* 1.5 with", {"decimal": ","}, "1-2"),
        (
            "h1,m1,h2,m2\nE,1,E,2\nF,1,F,2\nF,2,F,3\n",
            "h1[+]m1,h2[+]m2",
            {"columns": ("h1+m1", "h2+m2")},
            "E 1-E 2 F 1-F 2 F 2-F 3",
        ),
    ],
)
def test_two_readings_are_both_shown(read, pairs, text, cures, options, expected):
    with pytest.raises(NetworkFileError, match="(?s)" + cures):
        read(text)
    assert pairs(read(text, **options)) == expected


@pytest.mark.parametrize("placeholder", ["-1", "NA"])
def test_a_placeholder_does_not_become_a_hub(read, placeholder):
    text = "a,b\n" + "".join(f"{n},{n + 1}\n{n},{placeholder}\n" for n in range(12))
    with pytest.raises(NetworkFileError, match=r"(?s)Line 3 .*--missing"):
        read(text)
    assert read(text, missing=[placeholder]).number_of_edges() == 12
    assert read(text, missing=[]).degree[placeholder] == 12


def test_the_reading_accounts_for_every_row(read):
    graph = read("a,b,weight\n1,2,1\n2,1,2\n3,3,1\n4,5,0\n6,,1\n2,3,\n")
    assert list(graph) == ["1", "2", "3", "4", "5", "6"]
    assert list(graph.edges(data=True)) == [
        ("1", "2", {"records": 2, "weight": 3}),
        ("2", "3", {"weight": 1}),
    ]
    counts = {"records": 6, "merged": 1, "self_loops": 1, "zero_weights": 1, "missing_cells": 2}
    assert graph.graph["reading"].items() >= counts.items()


def test_the_graph_can_be_changed_like_any_other(read):
    graph = read("1 2\n2 3\n")
    graph["1"]["2"]["weight"] = 5
    assert (graph["2"]["1"], graph["2"]["3"]) == ({"weight": 5}, {})


def test_a_weight_listed_both_ways_counts_once(read):
    assert read("a b 2\nb a 2\nb c 3\nc b 3\n").size("weight") == 5


def test_several_records_listed_both_ways_count_once(read):
    rows = "a,b,.1\na,b,.2\na,b,.3\nb,a,.3\nb,a,.2\nb,a,.1\nb,c,3\nc,b,3\n"
    graph = read("from,to,hours\n" + rows)
    assert [weight for *_, weight in graph.edges(data="weight")] == pytest.approx([0.6, 3])


def test_one_pair_listed_one_way_makes_both_ways_count(read):
    rows = "".join(f"{n},{n + 1},5\n{n + 1},{n},5\n" for n in range(9))
    graph = read(f"from,to,hours\n{rows}0,9,5\n")
    assert graph["0"]["1"]["weight"] == 10
    assert "both ways count" in graph.graph["reading"]["notes"][0]


def test_a_negative_duration_is_a_code(read):
    text = "from,to,minutes\nA,B,7\nA,B,-1\nB,C,-1\nC,A,2\n"
    with pytest.raises(NetworkFileError, match=r"(?s)-1, in 2 .*--at-least weight=0.*--no-weight"):
        read(text)
    graph = read(text, at_least={"weight": 0})
    assert list(graph.edges(data="weight")) == [("A", "B", 7), ("A", "C", 2)]
    assert read(text, weight=False).number_of_edges() == 3
    assert read(text, min_weight=0).number_of_edges() == 2
    signed = read(text.replace("minutes", "weight"))
    assert signed["B"]["C"]["weight"] == -1
    assert "negative weight kept" in signed.graph["reading"]["notes"][0]


@pytest.mark.parametrize(
    ("heading", "total"),
    [("relation", 2), ("TieCode", 2), ("rank", 2), ("relationship quality", 7), ("score", 7)],
)
def test_codes_for_the_sort_of_contact_are_not_weights(read, heading, total):
    text = f"from,to,{heading}\nA,B,3\nB,C,4\n"
    assert read(text).size("weight") == total
    assert read(text, weight=heading).size("weight") == 7


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({"min_records": 2}, "A-B"),
        ({"min_weight": 0.8}, "A-B C-D"),
        ({"at_most": {"DISTANCE": 10}}, "A-B B-C"),
        ({"at_least": {4: 12}}, "A-B C-D"),
        ({"at_most": {"distance": 10}, "min_records": 2}, ""),
        ({"weight": "distance"}, "A-B C-D"),
    ],
)
def test_filters_drop_contacts_but_not_people(read, pairs, options, expected):
    graph = read(
        "from;to;duration;distance\nA;B;0,7;10\nB;A;0,1;12\nB;C;0,5;0\nC;D;3;50\n", **options
    )
    assert (pairs(graph), len(graph)) == (expected, 4)


def test_isolated_people_can_be_dropped(read):
    assert list(read("Ann Bob 1\nBob Cat 0\n", drop_isolated=True)) == ["Ann", "Bob"]


def test_lookalike_labels_are_pointed_out(read):
    notes = read("Ann,Bob\nBob,Cat\nCat,ann.\n").graph["reading"]["notes"]
    assert notes == ["'Ann' and 'ann.' are read as different people"]


@pytest.mark.parametrize("twelve", ["１２", "١٢", "012"])
def test_a_number_in_other_digits_is_pointed_out(read, twelve):
    notes = read(f"from,to\n12,13\n13,{twelve}\n").graph["reading"]["notes"]
    assert notes == [f"'12' and '{twelve}' are read as different people"]
