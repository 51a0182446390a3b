"""Fetching the Portland sample, from a server on this machine, and using it by name."""

import hashlib
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer
from pathlib import Path

import networkx as nx
import pytest
from typer.testing import CliRunner

from epichoice.cli.main import command
from epichoice.experiments import replicate
from epichoice.models import OutbreakModel
from epichoice.networks import download_portland, portland, portland_sample, read_network
from epichoice.visualization.page.session import Session

PUBLISHED = Path(__file__).resolve().parents[2] / "../shared/networks/portlandsub_edgelist.txt"
MADE_UP = "".join(f"{a + 1}\t{b + 1}\n" for a, b in nx.gnm_random_graph(90, 900, 1).edges).encode()


class Files(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.asked.append(self.path)
        body = {"/altered": MADE_UP + b"1\t2\n", "/huge": MADE_UP * 1000}.get(self.path, MADE_UP)
        self.send_response(404 if self.path == "/missing" else 200)
        self.send_header("Content-Length", str(len(body) + 100 * (self.path == "/cut")))
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *_):
        pass


@pytest.fixture
def server(monkeypatch, tmp_path):
    """It serves a made-up network, which stands for the sample."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("EPICHOICE_DATA_DIR", str(tmp_path / "cache"))
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with HTTPServer(("127.0.0.1", 0), Files) as server:
        address = f"http://127.0.0.1:{server.server_port}"
        server.asked, server.handle_error = [], lambda *_: None
        server.serve = lambda path: monkeypatch.setattr(portland_sample, "URL", address + path)
        server.serve("/sample")
        monkeypatch.setattr(portland_sample, "SHA256", hashlib.sha256(MADE_UP).hexdigest())
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        yield server
        server.shutdown()


def run(words):
    return CliRunner().invoke(command, words.split())


def test_it_is_fetched_once_and_credited(server):
    assert "Yang" in run("download portland").output
    assert "states no licence" in run("download portland").output
    assert server.asked == ["/sample"]
    assert [path.read_bytes() for path in Path("cache").iterdir()] == [MADE_UP]


@pytest.mark.parametrize(
    ("path", "cause"),
    [
        ("/missing", "answered 404"),
        ("/cut", "connection failed|SHA-256 differs"),  # older urllib3 does not check the length
        ("/altered", "SHA-256 differs"),
        ("/huge", "SHA-256 differs"),
    ],
)
def test_a_failed_download_leaves_nothing(server, path, cause):
    server.serve(path)
    with pytest.raises((OSError, ValueError), match=f"({cause}). Nothing was kept.*--from"):
        download_portland()
    assert not list(Path().iterdir())


def test_a_copy_is_checked_and_a_wrong_one_does_not_replace_it(server):
    Path("right.txt").write_bytes(MADE_UP)
    Path("wrong.txt").write_bytes(MADE_UP[:-1])
    assert run("download portland --from right.txt").exit_code == 0
    for words, message in {
        "portland --from wrong.txt": "wrong.txt is not the Portland sample",
        "portland --from absent.txt": "no file absent.txt",
        "portland --from cache": "no file cache",
        "boston": "Only portland",
    }.items():
        assert message in str(run(f"download {words}").exception)
    assert (portland().number_of_edges(), server.asked) == (900, [])


def test_nothing_is_fetched_unasked_and_damage_is_noticed(server):
    with pytest.raises(
        ValueError, match=r"not on this machine\. Run `epichoice download portland`"
    ):
        OutbreakModel(network="portland")
    reply, _ = Session("outbreak", {"people": 100}).answer("choose_network", {"name": "portland"})
    assert "epichoice download portland" in reply["error"]
    assert server.asked == []
    path = download_portland()
    OutbreakModel(network="portland")
    path.write_bytes(MADE_UP[:-20])
    with pytest.raises(ValueError, match="changed or damaged"):
        OutbreakModel(network="portland")
    assert download_portland().read_bytes() == MADE_UP


def test_a_cache_that_cannot_be_written_names_the_cure(server):
    Path("cache").write_text("a file, where the folder should be")
    with pytest.raises(OSError, match="Set EPICHOICE_DATA_DIR"):
        download_portland()


@pytest.mark.slow
def test_the_name_works_in_models_workers_commands_and_the_app(server):
    graph = read_network(download_portland())
    by_name, by_file = (
        replicate("outbreak", {"network": network, "r0": 3}, runs=2, seed=1, workers=workers)
        for network, workers in (("portland", 2), (graph, 1))
    )
    assert by_name.runs.equals(by_file.runs)
    with pytest.raises(ValueError, match="people is unused"):
        OutbreakModel(network="portland", people=500)
    assert "900" in run("network portland").output
    assert "for a generated network" in str(run("network portland --people 5").exception)
    assert "Network: portland, 90 people" in run("run outbreak --network portland --days 1").output
    assert "Did you mean 'portland'" in str(run("run outbreak --network Portland").exception)
    session = Session("outbreak", {"people": 100})
    reply, _ = session.answer("choose_network", {"name": "portland"})
    assert (reply["network"], reply["people"], reply["generated"]) == ("portland", 90, False)
    assert 'network="portland"' in session.answer("python", {"day": 1})[0]["code"].replace("'", '"')
    assert session.answer("choose_network", {"name": "city"})[0]["people"] == 100


def test_a_file_of_that_name_is_still_read(server):
    Path("portland").write_text("a b\nb c\n")
    assert "3 people" in run("run outbreak --network portland --set initial_infected=1").output


@pytest.mark.skipif(not PUBLISHED.exists(), reason="the Portland sample has no licence to ship it")
def test_the_published_file_passes_the_check(monkeypatch, tmp_path):
    monkeypatch.setenv("EPICHOICE_DATA_DIR", str(tmp_path))
    download_portland(PUBLISHED)
    graph = portland()
    assert (len(graph), graph.number_of_edges()) == (10_000, 199_168)
