"""Tables with one person to a row."""

import pytest

from epichoice.networks import NetworkFileError

LAYOUTS = {
    "matrix": ",A,B,C,D\nA,0,1,0,0\nB,1,0,1,0\nC,0,1,0,0\nD,0,0,0,0\n",
    "one way, reordered": "Name,C,A,D,B\nA,0,0,0,1\nB,1,0,0,0\nC,0,0,0,0\nD,NA,NA,NA,NA\n",
    "ticks under a title": "Who met whom;;;;\n;A;B;C;D\nA;-;x;;\nB;;-;X;\nC;;;-;\nD;;;;-\n",
    "no corner": '"A" "B" "C" "D"\n"A" 0 1 0 0\n"B" 1 0 1 0\n"C" 0 1 0 0\n"D" 0 0 0 0\n',
    "labels above": "A,B,C,D\n0,1,0,0\n1,0,1,0\n0,1,0,0\n0,0,0,0\n",
    "labels beside": "A,0,1,0,0\nB,1,0,1,0\nC,0,1,0,0\nD,0,0,0,0\n",
    "totals": ",A,B,C,D,Total\nA,0,1,0,0,1\nB,1,0,1,0,2\nC,0,1,0,0,1\nD,0,0,0,0,0\n"
    "Total,1,2,1,0,4\n",
    "age and remarks": "Name,Age,A,B,C,D,Remarks\nA,9,0,1,0,0,\nB,9,1,0,1,0,ill\nC,8,0,1,0,0,\n"
    "D,9,0,0,0,0,new\n",
    "survey": "Name,Age,Friend 1,Friend 2\nA,9,B,\nB,9,A,C\nC,8,none,-\nD,9,,\n",
    "survey with short rows": "Name,Friend 1,Friend 2\nA,B\nB,A,C\nC\nD\n",
    "survey with the name last": "Friend 1,Friend 2,Name\nB,,A\nA,C,B\n,,C\n,,D\n",
    "survey without headings": "A,B,\nB,A,C\nC,B,\nD,,\n",
    "online form": "Timestamp,Your name,Who did you sit with?\n1/3/2024 9:00,A,B\n"
    '1/3/2024 9:01,B,"A, C"\n1/3/2024 9:02,C,B\n1/3/2024 9:05,D,\n',
    "lists in words": "Name,Friends\nA,B\nB,A and C\nC,n/a\nD,\n",
    "lists in cells": "Name,Friends\nA,B\nB,A;C\nC,\nD,\n",
}


@pytest.mark.parametrize("text", LAYOUTS.values(), ids=LAYOUTS)
def test_layouts(read, pairs, text):
    graph = read(text)
    assert (pairs(graph), sorted(graph)) == ("A-B B-C", ["A", "B", "C", "D"])


@pytest.mark.parametrize(
    "text",
    [
        "0 1 0\n1 0 1\n0 1 0\n",
        "0 2.5 0\n2.5 0 4\n0 4 0\n",
        ",1,2,3\n1,0,1,0\n2,1,0,1\n3,0,1,0\n",
        '"","V1","V2","V3"\n"1",0,1,0\n"2",1,0,1\n"3",0,1,0\n',
        "Student,Friend 1,Friend 2\n1,2,0\n2,1,3\n3,2,0\n",
        "id,friend1,friend2,friend3\n1,2,,\n2,1,3,\n3,2,,\n",
    ],
)
def test_numbered_people(read, pairs, text):
    graph = read(text)
    assert (pairs(graph), len(graph)) == ("1-2 2-3", 3)


def test_the_two_cells_of_a_pair_do_not_add_up(read):
    graph = read(";A;B;C\nA;0;1,5;0\nB;1,5;0;2\nC;NA;3;0\n")
    assert list(graph.edges(data="weight")) == [("A", "B", 1.5), ("B", "C", 3)]
    assert graph.graph["reading"]["missing_cells"] == 1


def test_two_records_keep_mutual_nominations(read, pairs):
    assert pairs(read(LAYOUTS["survey"], min_records=2)) == "A-B"


@pytest.mark.parametrize("layout", ["survey", "age and remarks"])
def test_other_columns_are_attributes(read, layout):
    assert read(LAYOUTS[layout]).nodes["C"] == {"Age": 8}


def test_adjacency_lists_must_be_asked_for(read, pairs):
    text = "1 2 3\n2 3\n3\n4\n"
    with pytest.raises(NetworkFileError, match="--layout nominations"):
        read(text)
    graph = read(text, layout="nominations")
    assert (pairs(graph), len(graph)) == ("1-2 1-3 2-3", 4)


def test_names_split_over_two_columns(read, pairs):
    text = "Name,Surname,Friend 1,Friend 2\nA,X,B Y,\nB,Y,A X,C Z\nC,Z,,\n"
    with pytest.raises(NetworkFileError, match="Nobody who is named"):
        read(text)
    assert pairs(read(text, columns="name+surname,3,4", layout="nominations")) == "A X-B Y B Y-C Z"


def test_a_small_square_could_be_either(read, pairs):
    text = "0 1 2\n2 0 3\n4 1 0\n"
    with pytest.raises(NetworkFileError, match=r"(?s)--layout matrix.*--layout pairs"):
        read(text)
    assert pairs(read(text, layout="matrix")) == "1-2 1-3 2-3"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (",A,B,C,D\nA,0,1,0,0\nB,1,0,1,0\nC,0,1,0,0\n", "before 'D'. It may be truncated"),
        (",A,B,C\nA,0,1,0\nB,1,0,1\nC,0,1", "Line 4 has 3 cell"),
        ("0 1 0 0 1\n1 0 1 0 0\n0 1 0 1 0\n", "3 rows and 5 columns"),
        (",Ann,Bob,Cat\nAnn,0,1,0\nBob,1,0,1\nKat,0,1,0\n", "row 'Kat' .* column 'Cat'"),
        (",A,B,B\nA,0,1,0\nB,1,0,1\nB,0,1,0\n", "Two rows are labelled 'B'"),
        (",A,B,C\nA,0,1,0\nB,1,0,lots\nC,0,1,0\n", "Line 3: 'lots'"),
        (",Chess,Choir,Drama\nAnn,1,0,1\nBob,0,1,1\nCat,1,1,0\n", "people against events"),
    ],
)
def test_faulty_matrices(read, text, message):
    with pytest.raises(NetworkFileError, match=message):
        read(text)
