"""The only module that uses the network: one download, bounded in size and in time."""

import threading
import time
from collections.abc import Callable
from http import HTTPStatus
from http.client import HTTPException, HTTPMessage, IncompleteRead
from typing import IO
from urllib import request
from urllib.error import HTTPError, URLError
from urllib.parse import quote, urlsplit

import typedifact

from ..scrape.files import MAX_FILE_SIZE

MOST_BYTES = MAX_FILE_SIZE
MOST_SECONDS = 300.0
MOST_SILENCE = 30.0
_USUAL_SIZE = 2**21
_ZIP = b"PK\x03\x04"
_CUT_OFF = "the connection ended before the archive did"


class DownloadError(Exception):
    """Why an address gave no archive."""


def download(address: str, progress: Callable[[int, int], None]) -> bytes:
    # A socket's timeout starts anew with each byte, and does not cover looking up the
    # host. So the clock is watched from outside, and a late transfer is left behind.
    transfer, deadline = _Transfer(address), time.monotonic() + MOST_SECONDS
    transfer.start()
    try:
        while transfer.is_alive():
            if time.monotonic() > deadline:
                raise DownloadError(
                    f"it took longer than the limit of {MOST_SECONDS:g} seconds"
                )
            done = len(transfer.data)
            progress(done, transfer.size or max(_USUAL_SIZE, done + done // 10))
            transfer.join(0.05)
    finally:
        transfer.is_wanted = False
    if transfer.failure:
        raise DownloadError(_cause(transfer.failure))
    return bytes(transfer.data)


class _Transfer(threading.Thread):
    def __init__(self, address: str) -> None:
        super().__init__(daemon=True)
        self._address = address
        self.data, self.size, self.is_wanted = bytearray(), 0, True
        self.failure: Exception | None = None

    def run(self) -> None:
        try:
            self._receive()
        except Exception as error:
            self.failure = error
            if isinstance(error, HTTPError):
                error.close()

    def _receive(self) -> None:
        parts = urlsplit(self._address)
        path, query = (quote(s, "%/:=&?~+!$,;'@()*[]") for s in parts[2:4])
        asking = request.Request(
            parts._replace(path=path, query=query).geturl(),
            headers={"User-Agent": f"typedifact/{typedifact.__version__}"},
        )
        with _opener().open(asking, timeout=MOST_SILENCE) as response:
            self.size = response.length or 0
            while self.is_wanted and (piece := response.read1(2**16)):
                self.data += piece
                if max(self.size, len(self.data)) > MOST_BYTES:
                    raise DownloadError(
                        f"it is larger than the limit of {MOST_BYTES >> 20} MB"
                    )
                if not _ZIP.startswith(self.data[:4]):
                    is_page = b"<" in self.data[:100]
                    raise DownloadError(
                        "the answer is a web page, perhaps a captcha, and no archive"
                        if is_page
                        else "the answer is not a zip archive"
                    )
        if len(self.data) < self.size:
            raise DownloadError(_CUT_OFF)
        if not self.data:
            raise DownloadError("the answer is empty")


class _Redirects(request.HTTPRedirectHandler):
    def redirect_request(
        self,
        req: request.Request,
        fp: IO[bytes],
        code: int,
        msg: str,
        headers: HTTPMessage,
        newurl: str,
    ) -> request.Request | None:
        fp.close()  # or urllib would read the body, however long
        if urlsplit(newurl).scheme not in (req.type, "https"):
            raise DownloadError(f"it redirects to {newurl[:200]}, which is not https")
        return super().redirect_request(req, fp, code, msg, headers, newurl)


def _opener() -> request.OpenerDirector:
    """Without urllib's handlers for files and FTP."""
    opener = request.OpenerDirector()
    for handler in (
        request.ProxyHandler(),
        request.UnknownHandler(),
        request.HTTPHandler(),
        request.HTTPSHandler(),
        request.HTTPCookieProcessor(),
        request.HTTPDefaultErrorHandler(),
        request.HTTPErrorProcessor(),
        _Redirects(),
    ):
        opener.add_handler(handler)
    return opener


def _cause(error: BaseException | str) -> str:
    match error:
        case HTTPError(code=code) if 300 <= code < 400:
            return "its redirects lead to no archive"
        case HTTPError(code=code):
            phrase = next((s.phrase for s in HTTPStatus if s == code), "")
            return f"the server answered {code} {phrase}".strip()
        case URLError():
            return _cause(error.reason)
        case TimeoutError():
            return f"the server was silent for {MOST_SILENCE:g} seconds"
        case IncompleteRead():
            return _CUT_OFF
        case OSError():
            return f"the connection failed ({error.strerror or error})"
        case HTTPException():
            return "the answer is not HTTP"
    return str(error)
