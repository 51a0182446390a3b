"""Encodings, compression, archives and workbooks."""

import bz2
import gzip
import io
import lzma
import tarfile
import zipfile

import pytest

from epichoice.networks import Limits, NetworkFileError

TEXT = "Source,Target\nJosé,Zoë\nZoë,Ann\n"
PAIRS = "Ann-Zoë José-Zoë"
ROWS = [line.split(",") for line in TEXT.splitlines()]
PEOPLE = [["Name", "Age"], ["José", 9], ["Zoë", 10], ["Ann", 11]]


def zipped(members):
    with zipfile.ZipFile(stream := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return stream.getvalue()


def tarred(members):
    with tarfile.open(fileobj=(stream := io.BytesIO()), mode="w:bz2") as archive:
        for name, content in members.items():
            entry = tarfile.TarInfo(name)
            entry.size = len(content)
            archive.addfile(entry, io.BytesIO(content))
    return stream.getvalue()


PACKERS = {
    "gzip": gzip.compress,
    "bzip2": bz2.compress,
    "xz": lzma.compress,
    "zip": lambda data: zipped({"a": data, "__MACOSX/._a": b"\0", "readme.html": "<html>"}),
    "tar": lambda data: tarred({"k/out.k": data, "k/README.k": b"a b\nb c", "k/meta.k": b"a: b"}),
    "gzip in zip": lambda data: zipped({"a.gz": gzip.compress(data)}),
}


@pytest.mark.parametrize(
    "encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_encodings(read, pairs, encoding):
    assert pairs(read(TEXT.replace("\n", "\r\n").encode(encoding))) == PAIRS


def test_an_assumed_code_page_is_reported_and_can_be_corrected(read):
    data = "from,to\nИван,Ольга\n".encode("cp1251")
    assert "--encoding" in read(data).graph["reading"]["notes"][0]
    assert list(read(data, encoding="cp1251")) == ["Иван", "Ольга"]


def test_composed_and_decomposed_accents_are_one_person(read, pairs):
    assert pairs(read(TEXT.replace("ë", "e\u0308", 1))) == PAIRS


@pytest.mark.parametrize("pack", PACKERS.values(), ids=PACKERS)
class TestPacking:
    def test_is_undone(self, read, pairs, pack):
        assert pairs(read(pack(TEXT.encode()))) == PAIRS

    def test_truncation_is_reported(self, read, pack):
        with pytest.raises(NetworkFileError, match="truncated"):
            read(pack(TEXT.encode())[:-25])

    def test_unpacked_size_is_limited(self, read, pack):
        with pytest.raises(NetworkFileError, match="more unpacked bytes than the limit of 20,000"):
            read(pack(b"1 2\n" * 10_000), limits=Limits(unpacked_bytes=20_000))


def test_the_only_network_in_an_archive_is_found(read, pairs):
    assert pairs(read(zipped({"nodes.csv": "Name,Age\nAnn,9\nZoë,8", "edges.csv": TEXT}))) == PAIRS


def test_edges_and_nodes_are_known_by_their_names(read, save, pairs):
    members = {
        "edges.csv": "# source, target\n0,1\n1,2\n",
        "nodes.csv": "# index, label\n0,2\n1,0\n2,1\n",
        "gprops.csv": "# prop_name, value\nname,toy\n",
    }
    graph = read(zipped(members), attributes=save(zipped(members)))
    assert (pairs(graph), graph.nodes["0"]) == ("0-1 1-2", {"label": 2})
    with pytest.raises(NetworkFileError, match="--member"):
        read(zipped(members | {"friends.csv": TEXT}))


def test_nodexls_sheets_are_known_by_their_names(read, save, pairs, workbook):
    sheets = {
        "Edges": [[None, None, "Visual Properties"], ["Vertex 1", "Vertex 2", "Color"], *ROWS[1:]],
        "Vertices": PEOPLE,
        "Group Vertices": [["Group", "Vertex", "Vertex ID"], ["G1", "Ann", 3], ["G1", "Zoë", 4]],
    }
    graph = read(data := workbook(**sheets), attributes=save(data))
    assert (pairs(graph), graph.nodes["Zoë"]) == (PAIRS, {"Age": 10})


def test_two_networks_in_an_archive_need_a_choice(read, pairs):
    data = zipped({"days/1.csv": "1,2", "days/2.csv": TEXT})
    with pytest.raises(NetworkFileError, match=r"'days/1.csv', 'days/2.csv'.*--member"):
        read(data)
    assert pairs(read(data, member="2.csv")) == PAIRS


def test_a_faulty_member_is_not_passed_over(read):
    with pytest.raises(NetworkFileError, match="--member"):
        read(zipped({"small": "1,2", "broken": TEXT + "Ann\n"}))


def test_a_workbook_holds_its_own_attributes(read, save, pairs, workbook):
    data = workbook(Empty=[], People=PEOPLE, Contacts=[["Class 3B"], [], *ROWS])
    graph = read(data, attributes=save(data))
    assert (pairs(graph), graph.nodes["Zoë"]) == (PAIRS, {"Age": 10})
    assert pairs(read(gzip.compress(data))) == PAIRS


def test_two_sheets_of_contacts_need_a_choice(read, pairs, workbook):
    data = workbook(Monday=[[1, 2], [2.0, 3]], Tuesday=ROWS)
    with pytest.raises(NetworkFileError, match="--sheet Monday"):
        read(data)
    assert pairs(read(data, sheet="monday")) == "1-2 2-3"


def test_a_workbook_keeps_the_zeros_that_it_shows(read, workbook):
    assert list(read(workbook("000", Sheet=[[7, 12]]))) == ["007", "012"]


@pytest.mark.parametrize("prefix", ["<broken", '<!DOCTYPE worksheet [<!ENTITY a "A">]>'])
def test_a_damaged_workbook_or_one_with_entities_is_refused(read, workbook, prefix):
    archive = zipfile.ZipFile(io.BytesIO(workbook(Sheet=ROWS)))
    members = {name: archive.read(name) for name in archive.namelist()}
    members["xl/worksheets/sheet1.xml"] = prefix.encode() + members["xl/worksheets/sheet1.xml"]
    with pytest.raises(NetworkFileError, match="workbook is damaged"):
        read(zipped(members))
