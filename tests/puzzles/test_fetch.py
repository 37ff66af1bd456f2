import hashlib
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer
from pathlib import Path

import pytest

from tabuaco import load_puzzle
from tabuaco.catalogue.published import PUBLISHED
from tests.helpers import write

CONTENT = b"node\n1 0 0 0\n2 0 0 5\nlink\n1 1 2 3\n"


@pytest.fixture(autouse=True)
def own_files(monkeypatch, tmp_path):
    monkeypatch.setenv("TABUACO_DATA", str(tmp_path / "cache"))
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.setattr("tabuaco.catalogue.fetch.RETRY_SECONDS", (0, 0))
    for name, file in PUBLISHED.items():
        monkeypatch.setitem(
            PUBLISHED, name, file._replace(sha256=hashlib.sha256(CONTENT).hexdigest())
        )


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        behaviour = self.path.split("/")[1]
        busy = behaviour == "down" or (behaviour == "busy" and self.path not in self.server.asked)
        self.server.asked.append(self.path)
        self.send_response(404 if behaviour == "absent" else 503 if busy else 200)
        self.send_header("Content-Length", len(CONTENT))
        self.end_headers()
        self.wfile.write({"wrong": CONTENT.upper(), "cut": CONTENT[:9]}.get(behaviour, CONTENT))

    def log_message(self, *_):
        pass


@pytest.fixture
def server():
    with HTTPServer(("127.0.0.1", 0), Handler) as http:
        http.asked = []
        threading.Thread(target=http.serve_forever, args=(0.01,)).start()
        yield f"http://127.0.0.1:{http.server_port}"
        http.shutdown()


def test_fetched_files_are_used_and_not_fetched_twice(cli, server):
    assert cli(f"fetch --from {server}/good").out.count("fetched and verified") == 3
    assert load_puzzle("K100.2").source == "published"
    assert cli(f"fetch --from {server}/absent").out.count("already there") == 3


@pytest.mark.parametrize(
    ("behaviour", "cause"),
    [("wrong", "checksum"), ("absent", "404"), ("cut", "cut"), ("down", "503")],
)
def test_a_failed_download_names_its_cause_and_keeps_nothing(cli, server, behaviour, cause):
    code, _, err = cli(f"fetch --from {server}/{behaviour}/")
    assert code == 2
    assert cause in err.rpartition(".red")[2]
    assert not list(Path("cache").iterdir())


def test_a_folder_repairs_a_damaged_file(cli):
    for file in PUBLISHED.values():
        write(f"copies/{file.file_name}", CONTENT)
    write("cache/K100.1.red", "damaged")
    assert "No such file" in cli("fetch --from nowhere").err
    assert cli("fetch --from copies").code == 0
    assert Path("cache/K100.1.red").read_bytes() == CONTENT


def test_a_busy_server_is_asked_again_and_files_get_the_usual_mode(cli, server):
    assert cli(f"fetch --from {server}/busy").code == 0
    assert {path.stat().st_mode for path in Path("cache").iterdir()} == {
        write("own", "").stat().st_mode
    }
