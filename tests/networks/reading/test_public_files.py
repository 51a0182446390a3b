"""Published networks, which their licences keep out of this repository."""

import csv
from pathlib import Path

import pytest

from epichoice.networks import describe_network, read_days, read_layers, read_network

FOLDER = Path(__file__).resolve().parents[3] / "../shared/networks"
TIMED = FOLDER / "../timed"
SIZES = {
    "primaryschool.csv.gz": (242, 8317),
    "workplace_InVS_tij.dat.zip": (92, 755),
    "tnet_malawi_pilot.csv.gz": (86, 347),
    "sp_school_day1.gexf.gz": (236, 5899),
    "Kissler_DataS1.csv": (469, 8277),
    "fb_friends.csv": (800, 6418),
    "CA-GrQc.txt": (5242, 14484),
    "out.sociopatterns-infectious": (410, 2765),
    "socfb-Caltech36.mtx": (769, 16656),
    "highschool_friendship_arclist.net": (134, 406),
    "quakers-network.graphml": (96, 162),
    "quaker-edges.csv": (96, 162),
    "netscience.gml": (1589, 2742),
    "sorority_matrix_wmissingdata.csv": (72, 120),
}

pytestmark = pytest.mark.skipif(not FOLDER.is_dir(), reason="the published networks are absent")


@pytest.mark.parametrize("name", SIZES)
def test_read_with_no_options_and_no_name(read, name):
    graph = read((FOLDER / name).read_bytes())
    assert (len(graph), graph.number_of_edges()) == SIZES[name]


@pytest.mark.parametrize(("metres", "size"), [(10, (443, 1855)), (4, (412, 1262))])
def test_haslemere_within_a_distance(metres, size):
    graph = read_network(FOLDER / "Kissler_DataS1.csv", at_most={4: metres}, drop_isolated=True)
    assert (len(graph), graph.number_of_edges()) == size


def test_haslemere_by_day():
    days = read_days(FOLDER / "Kissler_DataS1.csv", steps_per_day=192)
    assert [day.size() for day in days] == [2512, 3896, 3733]


def test_malawi_by_its_seconds_agrees_with_its_own_column_of_days():
    path = FOLDER / "tnet_malawi_pilot.csv.gz"
    days = read_days(path, time="contact_time", day_starts=44_900)
    dates = [*range(22, 32), *range(1, 5)]
    layers = read_layers(path, "day")
    assert [layer.name for layer in layers] == list(map(str, dates))
    assert [set(day.edges) for day in days] == [set(layer.graph.edges) for layer in layers]


@pytest.mark.skipif(not TIMED.is_dir(), reason="the published timed contacts are absent")
@pytest.mark.filterwarnings("ignore:.*read as seconds")
@pytest.mark.parametrize(
    ("name", "column"),
    [
        ("copenhagen_calls.csv", None),
        ("nodscov2_wards.csv", None),
        ("mcfarland_spells.tsv", "interaction_type"),
        ("aucs_layers.csv", "layer"),
    ],
)
def test_timed_and_layered_files_give_the_counts_in_their_manifest(name, column):
    rows = csv.DictReader((TIMED / "MANIFEST.tsv").read_text().splitlines(), delimiter="\t")
    facts = next(row["facts"] for row in rows if row["file"] == name)
    if column is None:
        network = read_days(TIMED / name)
        counts = [day.size() for day in network if day.size()]
    else:
        network = sorted(read_layers(TIMED / name, column), key=lambda layer: layer.name)
        counts = [layer.graph.size() for layer in network]
    summary = describe_network(network)
    assert f" {summary.people} people, {summary.contacts} pairs" in facts
    assert f"pairs per {'layer' if column else 'day'} {counts}" in facts
