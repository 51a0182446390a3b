import pytest

from epichoice.networks import Limits, NetworkFileError, read_network

PATH = "a,b,weight\n1,2,1\n2,3,1\n3,4,1\n"


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "empty"),
        ("\ufeff \n\n", "empty"),
        ("# nothing yet\n", "only comments"),
        ("Source,Target\n", "no rows beneath"),
        (bytes(range(256)), "binary"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "binary"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1", "Save it as .xlsx"),
        ("a,b\n1,2".encode("utf-16")[:-1], "truncated"),
        ("<!DOCTYPE html>\n<html>Not found</html>", "web page"),
        ('{"nodes": [1, 2], "links": []}', "JSON"),
        ('{"from": 1, "to": 2}\n{"from": 2, "to": 3}', "not well-formed JSON"),
        ('[{"from": 1, "to": 2}]', "JSON, but has no lists"),
        ("#ACTORS\nA,x,y\nB,x,z\n\n#EDGES\nA,B,work\n", "multinet MPX"),
        ("nodedef>name,age\nA,9\nedgedef>node1,node2\nA,B\n", "GDF"),
        ("*Node data\nID age\nA 9\n*Tie data\nfrom to\nA B\n", "VNA"),
        ("NodeId\tLabel\tSize\n1\tA\t5\n2\tB\t5\nFromId\tToId\n1\t2\n", "two tables: line 4"),
        ("Id,Label\n1,A\n2,B\n\nSource,Target\n1,2\n", "two tables: line 5"),
        ("Ann\nBob\nCat\n", "one column"),
        ("Name,Age\nAnn,9\nBob,10\n", "does not look like a list of contacts"),
        ("".join(f"{n}\t{'AB'[n % 2]}\tF\n" for n in range(9)), "does not look like"),
        ("".join(f"{name} {'XY'[n % 2]}\n" for n, name in enumerate("abcdefg")), "does not look"),
        ("1 2\n\n# remark\n2 3 4\n3 4\n", "Line 4 has 3 cell.* where 2"),
        ("Ann,Bob\nBob,Cat\nLee, Dan,Cat\nCat,Eve\n", "Line 3 has 3 cell"),
        ('a,b,note\n1,2,"x\ny"\n2,3\n3,4,z\n', "Line 4 has 2 cell"),
        ("20 1 2\n40 2 3\n60 3", "Line 3 .*truncated"),
        ("# Nodes: 4 Edges: 3\n1 2\n2 3\n", "truncated"),
        ('a,b,note\n1,2,\n2,3,"oops\n3,4,\n', "Line 3 opens a quote"),
        ("a,b\n1,2\n2,#REF!\n", "Line 3: '#REF!'"),
        ("a,b\n1,2\n#N/A,2\n", "Line 3: '#N/A'"),
        ("Source,Target\n1,\n2,\n", "one column"),
        ("a,b\n1,2,5\n2,3,5\n", "more cells than there are headings"),
        (PATH + "4,5,heavy\n", "Line 5: 'heavy' in 'weight' is not a number"),
        ("a,b,weight\nAnn,Bob,1,5\nBob,Cat,0,5\n", "more cells than there are headings"),
        ("a,b\n#1,Bob\nBob,Cat\n", "Line 2 could be a comment"),
        ("Name,Friend\nAnn,none\nBob,none\nCat,Ann\n", "Line 2 has 'none'"),
        ("id,score\n1,3\n2,4\n3,2\n", "does not look like"),
        ("day,healthy,ill\n0,99,1\n1,98,2\n2,96,4\n", "does not look like"),
        ("person,club\nAnn,Chess\nBob,Chess\nBob,Choir\n", "does not look like"),
        ("0.13,0.5\n0.22,0.7\n", "does not look like"),
        ("This is not a network.\nIt is really only some prose, honestly.\n", "does not look like"),
        ("Ann Lee Bob Ray\nBob Ray Cat Day\n", "unclear"),
        ("," * 5_000_001, "a line of more than"),
        ("% bip unweighted\n1 1\n1 2\n", "two different kinds"),
    ],
    ids=lambda value: ascii(value[:20]),
)
def test_the_error_names_the_file_and_the_line_or_cause(read, content, message):
    with pytest.raises(NetworkFileError, match=f"^contacts: .*{message}"):
        read(content)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"columns": ("a", "wieght")}, "Did you mean 'weight'"),
        ({"columns": (0, 1)}, "numbered from 1 to 3"),
        ({"columns": (1, 1)}, "twice"),
        ({"columns": "a"}, "two columns"),
        ({"weight": "a"}, "not weights"),
        ({"weight": False, "min_weight": 1}, "needs weights"),
        ({"min_records": 0}, "from 1"),
        ({"min_weight": float("nan")}, "must be a number"),
        ({"at_most": {"weight": "ten"}}, "must be a number"),
        ({"join_on": "id"}, "Give both"),
        ({"layout": "grid"}, "pairs, matrix, nominations"),
        ({"encoding": "klingon"}, "not an encoding"),
        ({"sheet": "One"}, "not a workbook"),
        ({"member": "one"}, "not an archive"),
        ({"min_records": 2, "drop_isolated": True}, "Nobody is left"),
        ({"limits": Limits(people=3)}, "more people than the limit of 3"),
        ({"limits": Limits(contacts=2)}, "more contacts than the limit of 2"),
        ({"limits": Limits(rows=3)}, "more rows than the limit of 3"),
    ],
)
def test_options_that_cannot_be_met(read, options, message):
    with pytest.raises(NetworkFileError, match=message):
        read(PATH, **options)


def test_a_missing_file_and_a_folder(tmp_path):
    with pytest.raises(NetworkFileError, match=r"absent\.csv: It cannot be opened"):
        read_network(tmp_path / "absent.csv")
    with pytest.raises(NetworkFileError, match="folder"):
        read_network(tmp_path)
