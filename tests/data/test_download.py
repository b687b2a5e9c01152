import hashlib
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest

from gbflow import GBFlowError
from gbflow.data.store.download import fetch

CONTENT = bytes(range(256)) * 40
SHA256 = hashlib.sha256(CONTENT).hexdigest()


@pytest.fixture
def server(monkeypatch):
    """A loopback server that answers each request as the next entry of its `script` says."""
    monkeypatch.setattr("time.sleep", lambda seconds: None)
    monkeypatch.setenv("no_proxy", "127.0.0.1")

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            answer = self.server.script.pop(0)
            self.send_response(404 if answer == "missing" else 200)
            self.send_header("Content-Length", str(len(CONTENT)))
            self.end_headers()
            self.wfile.write({"cut": CONTENT[:999], "corrupt": CONTENT[::-1]}.get(answer, CONTENT))

    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        server.url = f"http://127.0.0.1:{server.server_port}/data"
        yield server
        server.shutdown()


def test_a_download_is_retried_until_it_is_whole(server, tmp_path):
    server.script = ["cut", "corrupt", "whole"]
    assert fetch(server.url, "a.mat", SHA256, tmp_path).read_bytes() == CONTENT
    assert [path.name for path in tmp_path.iterdir()] == ["a.mat"]


@pytest.mark.parametrize(
    ("fault", "message"),
    [("cut", "could not be fetched"), ("corrupt", "sha256"), ("missing", "404")],
)
def test_a_failed_download_is_named_and_leaves_nothing(server, tmp_path, fault, message):
    server.script = [fault] * 3
    with pytest.raises(GBFlowError, match=f"a.mat.*{message}"):
        fetch(server.url, "a.mat", SHA256, tmp_path)
    assert not list(tmp_path.iterdir())


def test_a_folder_serves_as_a_mirror(tmp_path):
    (tmp_path / "a.mat").write_bytes(CONTENT)
    assert fetch(str(tmp_path), "a.mat", SHA256, tmp_path / "to").read_bytes() == CONTENT
    with pytest.raises(GBFlowError, match="sha256"):
        fetch(str(tmp_path), "a.mat", "0" * 64, tmp_path / "other")
