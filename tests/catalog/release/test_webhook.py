import json
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest

from catalog.release import webhook
from schemas.errors import PumpbookError


class Receiver(BaseHTTPRequestHandler):
    def do_POST(self):
        self.server.events.append(json.loads(self.rfile.read(int(self.headers["Content-Length"]))))
        self.send_response(self.server.answers.pop(0) if self.server.answers else 200)
        self.end_headers()

    def log_message(self, *_):
        pass


@pytest.fixture
def receiver(folders, monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.setattr(webhook, "PAUSE", 0)
    with HTTPServer(("127.0.0.1", 0), Receiver) as server:
        server.events, server.answers = [], []
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        folders.settings(f'[run]\nwebhook = "http://127.0.0.1:{server.server_port}/dummy-secret"')
        yield server
        server.shutdown()


def test_it_is_told_once_of_a_held_back_test(folders, receiver):
    folders.run(documents=False)
    assert receiver.events == []
    folders.write("50-200", power_factor=10)
    folders.run(documents=False)
    folders.run(documents=False)
    (event,) = receiver.events
    assert event["event"] == "held-back"
    assert "50-200.csv" in event["text"]
    assert b"dummy-secret" not in (folders.out / "catalog.duckdb").read_bytes()


def test_it_is_told_when_the_folder_with_its_address_is_gone(folders, receiver):
    folders.run(documents=False)
    folders.data.rename(folders.root / "elsewhere")
    with pytest.raises(PumpbookError):
        folders.run()
    assert [event["event"] for event in receiver.events] == ["failed"]


@pytest.mark.parametrize(
    ("answers", "tries", "told"), [([503], 2, True), ([503] * 3, 3, False), ([404], 1, False)]
)
def test_a_fault_of_the_receiver_does_not_fail_the_run(folders, receiver, answers, tries, told):
    receiver.answers += answers
    folders.write("50-200", power_factor=10)
    summary = folders.run(documents=False)
    assert (summary.release, len(receiver.events)) == (1, tries)
    assert any("The webhook was not told" in notice for notice in summary.notices) != told
