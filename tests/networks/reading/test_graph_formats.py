"""GraphML, GEXF, GML, Pajek, Matrix Market and JSON, as other programs than networkx write them."""

import pytest

from epichoice.networks import NetworkFileError

GRAPHML = """<?xml version="1.0" encoding="UTF-8"?>
<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
<key id="d0" for="node" attr.name="age" attr.type="int"><default>9</default></key>
<key id="d1" for="edge" attr.name="Weight" attr.type="double"/>
<graph edgedefault="directed">
<node id="A"><data key="d0">30</data></node><node id="B"/><node id="C"/><node id="D"/>
<edge source="A" target="B"/><edge source="B" target="A" directed="false"/>
<edge source="B" target="C"><data key="d1">2</data></edge>
<edge source="C" target="D"><data key="d1">0</data></edge>
</graph></graphml>"""
GEXF = """<gexf xmlns="http://gexf.net/1.3" version="1.3"><graph>
<attributes class="node"><attribute id="0" title="age" type="integer"/></attributes>
<attributes class="edge"><attribute id="0" title="duration" type="integer"/></attributes>
<nodes><node id="A" label="A"><attvalues><attvalue for="0" value="30"/></attvalues></node>
<node id="B"/><node id="C"/><node id="D"/></nodes><edges>
<edge source="A" target="B"><attvalues><attvalue for="0" value="20"/></attvalues></edge>
<edge source="B" target="C"><attvalues><attvalue for="0" value="300"/></attvalues></edge>
</edges></graph></gexf>"""
GML = """Creator "A program [1]"
graph
[ # a comment
  node [ id 0 label "A" age 30 graphics [ x 1 label "no" ] ] node [ id 1 label "B" ]
  node [ id 2 label "&#67;" ] node [ id 3 label "D" ]
  edge [ source 0 target 1 ] edge [ source 0 target 1 ] edge [ source 1 target 2 value 2.5 ]
]"""
VERTICES = '% a comment\n*Network n\n*Vertices 4\n1 "A" 0.1 0.2\n2 B\n3 "C"\n4 "D"\n'
JSON = """{"nodes": [{"id": "A", "age": 30, "pos": [0, 1]}, {"id": "B"}, {"id": "C"}, {"id": "D"}],
"links": [{"source": "A", "target": "B", "value": null}, {"source": "B", "target": "C"}]}"""
D3 = """{"nodes": [{"name": "A"}, {"name": "B"}, {"name": "C"}, {"name": "D"}],
"links": [{"source": 0, "target": 1}, {"source": 1, "target": 2}]}"""
MULTILINE = "# a comment\nA 1\nB {}\nB 1\nC {'weight': 2}\nC 0\nD 0\n"
MARKET = "%%MatrixMarket matrix coordinate pattern symmetric\n4 4 2\n2 1\n3 2\n"


@pytest.mark.parametrize(
    "text",
    [
        GRAPHML,
        GEXF,
        GML,
        VERTICES + "*Arcs\n1 2 1 c Blue\n*Edges\n2 3 c Red\n3 4 0\n",
        VERTICES + "*Edgeslist\n2 1 3\n",
        VERTICES + "*Matrix\n0 1 0 0\n1 0 1 0\n0 1 0 0\n0 0 0 0\n",
        VERTICES + '*Arcs :1 "likes"\n*Arcs :2 "helps"\n*Arcs\n1: 1 2 1\n2:2 3\n',
        JSON,
        D3,
        MULTILINE,
        MULTILINE.replace("A ", "A,").replace("B ", "B,"),
    ],
    ids=lambda text: ascii(text[-20:]),
)
def test_labelled_formats(read, pairs, text):
    graph = read(text)
    assert (pairs(graph), list(graph)) == ("A-B B-C", ["A", "B", "C", "D"])


@pytest.mark.parametrize(
    "text",
    [
        MARKET,
        MARKET[1:],
        "%%MatrixMarket matrix coordinate real general\n%\n4 4 3\n1 2 .5\n2 3 1e3\n3 4 0\n",
        "%%MatrixMarket matrix array real symmetric\n4 4\n" + "\n".join("0100010000"),
        "*vertices 4\n*arcs\n1 2\n2 3\n",
        '*Vertices 4\n1 "Lee"\n2 "Lee"\n*Edges\n1 2\n2 3\n',
    ],
)
def test_numbered_formats(read, pairs, text):
    graph = read(text)
    assert (pairs(graph), list(graph)) == ("1-2 2-3", ["1", "2", "3", "4"])


@pytest.mark.parametrize("text", [GRAPHML, GEXF, GML, JSON], ids=["GraphML", "GEXF", "GML", "JSON"])
def test_attributes_keep_their_type(read, text):
    assert read(text).nodes["A"] == {"age": 30}


def test_graphml_defaults_apply(read):
    assert read(GRAPHML).nodes["B"] == {"age": 9}


@pytest.mark.parametrize(
    "text",
    [
        GEXF.replace('<node id="D"/>', '<node id="G"><nodes><node id="D"/></nodes></node>'),
        GEXF.replace('<node id="D"/>', '<node id="G"/><node id="D" pid="G"/>'),
        GEXF.replace('"D"/>', '"G"/><node id="D"><parents><parent for="G"/></parents></node>'),
        GML.replace("edge [", 'node [ id "G" isGroup 1 ] edge [', 1),
    ],
    ids=["nested", "pid", "parents", "yEd"],
)
def test_a_group_is_not_a_person(read, text):
    graph = read(text)
    assert list(graph) == ["A", "B", "C", "D"]
    assert "1 group node left out ('G')" in graph.graph["reading"]["notes"]


def test_a_parent_with_contacts_is_a_person(read, pairs):
    graph = read(GEXF.replace('id="D"', 'id="D" pid="A"'))
    assert (pairs(graph), len(graph)) == ("A-B B-C", 4)


def test_ids_that_differ_by_a_space_are_one_person(read):
    graph = read(GRAPHML.replace('<node id="D"/>', '<node id="D"/><node id="B "/>'))
    assert list(graph) == ["A", "B", "C", "D"]
    assert graph.graph["reading"]["notes"] == ["ids 'B' and 'B ' are read as one person"]


def test_an_edge_attribute_can_filter(read, pairs):
    assert pairs(read(GEXF, weight="duration", min_weight=60)) == "B-C"
    assert pairs(read(GEXF, at_most={"duration": 60})) == "A-B"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (GRAPHML[:-30], "Line 9 is not well-formed"),
        (GRAPHML.replace('target="D"', 'target="E"'), "'E', which is not among the nodes"),
        (GRAPHML.replace('id="D"', 'id="C"'), "Two nodes have the id 'C'"),
        (GRAPHML.replace(">2<", ">two<"), "'two' as its Weight"),
        ('<!DOCTYPE gexf [<!ENTITY a "A">]>' + GEXF.replace('"A"', '"&a;"'), "entities"),
        ('<?xml version="1.0"?><svg/>', "'svg' is not graphml or gexf"),
        (GRAPHML.replace('id="D"', 'id="A "'), "ids 'A' and 'A ' look the same"),
        (JSON[:-9], "truncated"),
        (JSON.replace('{"id": "C"}, ', ""), "'C', which is not among the nodes"),
        (JSON.replace("null", "[1]"), "as its value, which is not a number"),
        (MULTILINE.replace("B 1", "B 2"), "Line 4 .* number of contacts"),
        (MULTILINE[:-8], "'C', which is not among the nodes"),
        (GML[:-1], "truncated"),
        (GML.replace('"D"', '"D'), "Line 5"),
        (VERTICES, "truncated"),
        (VERTICES + "*Edges\n1 2\n3", "Line 10"),
        (VERTICES + "*Edges\n1 5\n", "'5', which is not among the nodes"),
        ("*Vertices 4 2\n*Edges\n1 3\n", "two-mode"),
        ("*Vertices 4000000000\n*Edges\n1 2\n", "more people than the limit of 5,000,000"),
        (MARKET.replace("4 4", "4000000000 4000000000"), "more people than the limit"),
        (MARKET.replace("4 4", "4 5"), "4 by 5"),
        (MARKET[:-4], "declares 2 entries, but 1 follow"),
        (MARKET.replace("3 2", "5 2"), "Line 4 .* from 1 to 4"),
    ],
    ids=lambda value: value[:20],
)
def test_faults_are_named(read, text, message):
    with pytest.raises(NetworkFileError, match=message):
        read(text)
