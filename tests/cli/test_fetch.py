"""`fetch`, against a server on loopback. No test may know an official address."""

import ast
import os
import signal
import subprocess
import sys
import threading
import zipfile
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from types import SimpleNamespace
from urllib.request import Request

import pytest
import specimen
from helpers import ROOT, zipped

from typedifact_cli.main import main
from typedifact_gen import home
from typedifact_gen.fetching import download, store

ARCHIVE = specimen.archive()
LARGER = specimen.archive(PACKET=specimen.MESSAGE.replace("PARCEL", "PACKET"))
KEPT = {"d42a.zip": ARCHIVE, "d42a.messages": b"PARCEL:D:42A:UN\n"}
PAGE = b"<!DOCTYPE html><title>Are you human?</title>"


def answer(body=b"", status=200, **headers):
    def send(handler):
        handler.send_response(status)
        for name, value in ({"Content_Length": len(body)} | headers).items():
            if value is not None:
                handler.send_header(name.replace("_", "-"), value)
        handler.end_headers()
        handler.wfile.write(body)

    return send


def endless(start, piece, pause=0.0):
    def send(handler):
        handler.wfile.write(start)
        while not handler.server.is_over.wait(pause):
            handler.wfile.write(piece)

    return send


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.asked.append(self.path)
        self.server.was_asked.set()
        with suppress(OSError):
            self.server.answers.get(self.path, answer(PAGE, 404))(self)

    def log_message(self, *_):
        pass


@pytest.fixture(autouse=True)
def server(monkeypatch, tmp_path):
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        server.url = f"http://127.0.0.1:{server.server_port}"
        server.answers, server.asked = {"/un/d42a/d42a.zip": answer(ARCHIVE)}, []
        server.is_over, server.was_asked = threading.Event(), threading.Event()
        monkeypatch.setattr(home, "_OFFICIAL", {f"{server.url}/un": "D42A D43A"})
        monkeypatch.setenv("no_proxy", "*")
        monkeypatch.setenv("TYPEDIFACT_HOME", str(tmp_path / "new/home"))
        monkeypatch.chdir(tmp_path)
        threading.Thread(target=server.serve_forever, args=[0.005]).start()
        yield server
        server.is_over.set()
        server.shutdown()


@pytest.fixture
def fetch(monkeypatch, capsys):
    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["typedifact", "fetch", *map(str, arguments)])
        with pytest.raises(SystemExit) as stop:
            main()
        out, err = capsys.readouterr()
        return SimpleNamespace(code=stop.value.code, out=out, err=err)

    return run


def kept():
    return {path.name: path.read_bytes() for path in home.releases_folder().iterdir()}


def test_a_release_is_downloaded_once_in_any_spelling(fetch, server):
    result = fetch("d.42a", "D42A")
    assert (result.code, result.out, kept()) == (0, "", KEPT)
    assert "licence" in result.err and "D42A is ready: 1 message, in " in result.err
    for name in ("D42A", "42a", "d:42a", "D 42A", "d42a,D-42A"):
        result = fetch(name)
        assert result.code == 0 and result.err.startswith("D42A is already there")
    assert server.asked == ["/un/d42a/d42a.zip"]


def test_one_failure_does_not_stop_the_others(fetch):
    result = fetch("D43A", "D42A")
    assert (result.code, kept()) == (1, KEPT) and "404 Not Found" in result.err


@pytest.mark.parametrize("name", ["d42a.zip", "d96a (1).ZIP", "download", "D43A"])
def test_an_archive_on_disk_is_known_by_its_content(name, fetch, write, server):
    write(name, ARCHIVE)
    assert (fetch(name).code, kept(), server.asked) == (0, KEPT, [])


def test_a_folder_named_as_a_release_does_not_hide_it(fetch, write):
    write("d42a/notes.txt", "")
    assert (fetch("d42a").code, kept()) == (0, KEPT)


@pytest.mark.parametrize(
    ("names", "given", "asked"),
    [
        (["D42A"], "/m", "/m/d42a.zip"),
        (["D42A"], "/ü m/?key=1", "/%C3%BC%20m/d42a.zip?key=1"),
        (["D42A"], "/m/latest.ZIP", "/m/latest.ZIP"),
        ([], "/m/latest.zip?key=1", "/m/latest.zip?key=1"),
    ],
)
def test_a_mirror(names, given, asked, fetch, server):
    server.answers = {
        asked: answer(status=302, Location="/moved"),
        "/moved": answer(ARCHIVE, Content_Length=None),
    }
    assert (fetch(*names, "--from", server.url + given).code, kept()) == (0, KEPT)
    assert server.asked == [asked, "/moved"]


def test_the_list(fetch, write):
    empty = fetch()
    assert empty.code == 0 and "none yet" in empty.out and not os.path.exists("new")
    assert "\n  D96A  APERAK " in empty.out.partition("Included:")[2]
    fetch("D42A")
    write("new/home/releases/d99a.zip", ARCHIVE[:100])
    assert fetch().out.splitlines()[1:3] == [
        "  D99A  incomplete; run: typedifact fetch D99A",
        "  D42A  1 message",
    ]


@pytest.mark.parametrize(
    ("arguments", "says"),
    [
        (["D42A", "D44A"], "no address is known for D44A"),
        (["D44A"], "then run: typedifact fetch d44a.zip"),
        (["d42a.zip"], "no such file; to download it, run: typedifact fetch D42A"),
        (["ORDERS"], "neither a file nor a release"),
        ([""], "neither a file nor a release"),
        (["."], "is a folder"),
        (["{url}/d42a.zip"], "goes after --from"),
        (["--from", "{url}"], "name the release"),
        (["D42A", "D43A", "--from", "{url}/a.zip"], "the mirror's folder"),
        ([__file__, "--from", "{url}"], "not for archives on disk"),
        (["D42A", "--from", "mirror/"], "http or https"),
        (["D42A", "--from", "{url}x"], "http or https"),
        (["D42A", "--from", "http://me:pw@{host}"], "cannot log in"),
    ],
)
def test_wrong_usage_downloads_nothing(arguments, says, fetch, server):
    result = fetch(*(a.format(url=server.url, host=server.url[7:]) for a in arguments))
    assert result.code == 2 and says in result.err
    assert server.asked == os.listdir() == []


OK = b"HTTP/1.1 200 OK\r\n"
FAILURES = {
    "403 Forbidden": answer(PAGE, 403),
    "answered 599": answer(status=599),
    "a web page, perhaps a captcha": answer(PAGE),
    "not a zip archive": answer(b"%PDF"),
    "is empty": answer(),
    "is not HTTP": lambda handler: handler.wfile.write(b"hello\r\n"),
    "connection failed": lambda handler: None,
    "ended before the archive": answer(ARCHIVE[:99], Content_Length=len(ARCHIVE)),
    "connection ended": answer(b"ff\r\nPK", Transfer_Encoding="chunked"),
    "damaged or incomplete": answer(ARCHIVE[:-30]),
    "damaged or encrypted": answer(ARCHIVE[:99] + b"????" + ARCHIVE[103:]),
    "holds D42A, not D43A": answer(ARCHIVE),
    "holds no UN/EDIFACT release": answer(zipped({"a.txt": "hello"})),
    "larger than the limit": answer(ARCHIVE, Content_Length=2**40),
    "limit of 32 MB": endless(OK + b"\r\n" + ARCHIVE, bytes(2**20)),
    "redirects lead to no archive": answer(status=302, Location="d43a.zip"),
    "404 Not Found": endless(b"HTTP/1.1 302 Found\r\nLocation: /x\r\n\r\n", b"x", 0.01),
}


@pytest.mark.parametrize("says", FAILURES)
def test_a_failure_says_what_to_do_and_leaves_nothing(says, fetch, server):
    server.answers["/un/d43a/d43a.zip"] = FAILURES[says]
    result = fetch("D43A")
    assert result.code == 1 and says in result.err and os.listdir() == []
    assert result.err.endswith(
        f"Open {server.url}/un/d43a/d43a.zip in a browser, save it as d43a.zip, then run:\n"
        "  typedifact fetch d43a.zip\n"
    )


def test_a_redirect_stays_on_the_web_and_encrypted(fetch, server, write):
    for target in (write("a.zip", ARCHIVE).as_uri(), "ftp" + server.url[4:]):
        server.answers["/un/d42a/d42a.zip"] = answer(status=302, Location=target)
        result = fetch("D42A")
        assert result.code == 1 and "redirects" in result.err
    secure = Request("https" + server.url[4:])
    with open("a.zip", "rb") as body, pytest.raises(download.DownloadError):
        download._Redirects().redirect_request(secure, body, 302, "", {}, server.url)


@pytest.mark.parametrize(
    ("limit", "sent", "says"),
    [
        ("MAX_SECONDS", endless(OK + b"\r\n" + ARCHIVE, b"x", 0.01), "took longer"),
        ("MAX_SECONDS", endless(OK + b"Header: ", b"x", 0.01), "took longer"),
        ("MAX_SILENCE", endless(b"", b"", 0.01), "was silent"),
    ],
)
def test_a_slow_server_is_given_up(limit, sent, says, fetch, server, monkeypatch):
    monkeypatch.setattr(download, limit, 0.1)
    server.answers["/un/d42a/d42a.zip"] = sent
    result = fetch("D42A")
    assert result.code == 1 and says in result.err and os.listdir() == []


def test_ctrl_c_leaves_nothing(server):
    server.answers["/d42a.zip"] = endless(OK + b"\r\n" + ARCHIVE, b"x", 0.01)
    with subprocess.Popen(
        [sys.executable, "-m", "typedifact_cli", "fetch", "D42A", "--from", server.url],
        stderr=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        assert server.was_asked.wait(60)
        process.send_signal(signal.SIGINT)
        assert b"Traceback" not in process.stderr.read()
    assert process.returncode in (1, 130) and os.listdir() == []


TERMINATED = """
import os, signal
from typedifact_cli.main import main
signal.signal(signal.{0}, signal.SIG_DFL)
os.{1} = lambda *_: signal.raise_signal(signal.{0})
main()
"""


@pytest.mark.parametrize(
    ("name", "during"), [("SIGTERM", "fsync"), ("SIGHUP", "replace")]
)
def test_being_terminated_leaves_nothing(name, during, write):
    script = TERMINATED.format(name, during)
    archive = write("d42a.zip", ARCHIVE)
    result = subprocess.run([sys.executable, "-c", script, "fetch", archive])
    assert (result.returncode, os.listdir()) == (-signal.Signals[name], ["d42a.zip"])


TABLE = "typedifact-table 1\nrelease {}\nmessage PING Ping\n  UNH M 1\n  UNT M 1\n"
BAD_ARCHIVES = {
    "this is a web page": lambda: PAGE,
    "damaged or incomplete": lambda: ARCHIVE[:-30],
    "unpacks to more than the limit": lambda: zipped({"EDSD.42A": bytes(2**25 + 1)}),
    "holds only a part": lambda: zipped({"PARCEL_D.42A": specimen.MESSAGE}),
    "only a part of D42A": lambda: zipped({"EDSD.42A": specimen.SEGMENTS}),
    "holds no UN/EDIFACT release": lambda: zipped({"README": "hello"}),
    "holds D42A and D43A": lambda: zipped(
        {"d42a.zip": ARCHIVE, "a.table": TABLE.format("D43A")}
    ),
}


@pytest.mark.parametrize("says", BAD_ARCHIVES)
def test_a_bad_archive_does_not_harm_a_good_one(says, fetch, write):
    fetch("D42A")
    result = fetch(write("saved.zip", BAD_ARCHIVES[says]()).name)
    assert result.code == 1 and "error: saved.zip" in result.err and says in result.err
    assert kept() == KEPT


def test_an_archive_replaces_another_unless_it_has_less(fetch, write):
    assert fetch(write("small.zip", ARCHIVE), write("large.zip", LARGER)).code == 0
    result = fetch("small.zip")
    assert result.code == 1 and "such as PACKET" in result.err
    assert kept() == {
        "d42a.zip": LARGER,
        "d42a.messages": b"PACKET:D:42A:UN\nPARCEL:D:42A:UN\n",
    }


def test_a_lost_index_is_rebuilt_and_a_damaged_archive_fetched_again(fetch, server):
    fetch("D42A")
    home.index_path("D42A").unlink()
    assert (fetch("D42A").code, kept(), len(server.asked)) == (0, KEPT, 1)
    home.archive_path("D42A").write_bytes(ARCHIVE[:99] + b"????" + ARCHIVE[103:])
    assert (fetch("D42A").code, kept(), len(server.asked)) == (0, KEPT, 2)


def test_damage_to_prose_is_no_reason_to_fetch_again(fetch, write, server):
    with zipfile.ZipFile(write("a.zip", ARCHIVE), "a") as archive:
        archive.writestr("README.TXT", "some prose")
    write("a.zip", Path("a.zip").read_bytes().replace(b"some prose", b"more prose"))
    assert fetch("a.zip").code == fetch("D42A").code == 0 and not server.asked


def test_an_unwritable_home_is_found_before_the_download(fetch, write, server):
    write("new", "a file")
    result = fetch("D42A")
    assert result.code == 1 and "set TYPEDIFACT_HOME" in result.err and not server.asked


@pytest.mark.parametrize("fault", [OSError(28, "No space"), KeyboardInterrupt()])
@pytest.mark.parametrize("step", ["index", "archive"])
def test_a_failure_while_keeping_undoes_it(fault, step, fetch, write, monkeypatch):
    def failing(*arguments, replace=os.replace):
        def fail(source, target):
            if source.name == step:
                raise fault
            replace(source, target)

        with monkeypatch.context() as patch:
            patch.setattr(os, "replace", fail)
            return fetch(*arguments).code

    assert failing("D42A") and os.listdir() == []
    fetch("D42A")
    assert failing(write("large.zip", LARGER)) and kept() == KEPT


def test_several_runs_at_once():
    archive = store.checked(ARCHIVE, "a.zip", None)
    with ThreadPoolExecutor(8) as pool:
        list(pool.map(store.install, [archive] * 8))
    assert kept() == KEPT


def test_no_other_module_imports_a_network_library():
    network = (
        *("socket", "ssl", "http", "urllib.request", "urllib3", "requests", "httpx"),
        *("aiohttp", "asyncio", "ftplib", "smtplib", "xmlrpc", "webbrowser"),
    )
    users = set()
    for folder in ("runtime", "generator", "cli"):
        for path in (ROOT / folder).rglob("*.py"):
            for node in ast.walk(ast.parse(path.read_bytes())):
                if isinstance(node, ast.Import | ast.ImportFrom):
                    start = f"{node.module}." if hasattr(node, "module") else ""
                    names = [start + alias.name for alias in node.names]
                    if any(name.startswith(network) for name in names):
                        users.add(path.name)
                    if any(name.endswith("download.download") for name in names):
                        users.add(f"through {path.name}")
    assert users == {"download.py", "through fetch.py"}
