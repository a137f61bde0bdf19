"""Downloads one archive, within limits of size and time. No other module uses the network."""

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

MAX_SECONDS = 300.0
MAX_SILENCE = 30.0
_TYPICAL_SIZE = 2**21
_ZIP = b"PK\x03\x04"
_CUT_OFF = "the connection ended before the archive did"


class DownloadError(Exception):
    """Says why an address gave no archive."""


def download(address: str, progress: Callable[[int, int], None]) -> bytes:
    """Returns the zip at an address. `progress` is told the bytes received and expected."""
    # A socket's timeout starts anew with each byte, and does not cover looking up the
    # host. So the clock is watched from outside, and a late transfer is left behind.
    deadline = time.monotonic() + MAX_SECONDS
    transfer = _Transfer(address)
    transfer.start()
    try:
        while transfer.is_alive():
            if time.monotonic() > deadline:
                limit = f"{MAX_SECONDS:g} seconds"
                raise DownloadError(f"it took longer than the limit of {limit}")
            done = len(transfer.data)
            progress(done, transfer.size or max(_TYPICAL_SIZE, done + done // 10))
            transfer.join(0.05)
    finally:
        transfer.is_wanted = False
    if transfer.failure:
        raise DownloadError(_cause(transfer.failure))
    return bytes(transfer.data)


class _Transfer(threading.Thread):
    """Receives the data in a thread, which the caller can abandon."""

    def __init__(self, address: str) -> None:
        super().__init__(daemon=True)
        self._address = address
        self.data = bytearray()
        self.size = 0
        """The size that the server has announced, or 0."""
        self.is_wanted = True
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
        get = request.Request(
            parts._replace(path=path, query=query).geturl(),
            headers={"User-Agent": f"typedifact/{typedifact.__version__}"},
        )
        with _opener().open(get, timeout=MAX_SILENCE) as response:
            self.size = response.length or 0
            while self.is_wanted and (chunk := response.read1(2**16)):
                self.data += chunk
                self._check_so_far()
        if len(self.data) < self.size:
            raise DownloadError(_CUT_OFF)
        if not self.data:
            raise DownloadError("the answer is empty")

    def _check_so_far(self) -> None:
        """Ends the transfer as soon as the data is too large, or does not start like a zip."""
        if max(self.size, len(self.data)) > MAX_FILE_SIZE:
            limit = f"{MAX_FILE_SIZE >> 20} MB"
            raise DownloadError(f"it is larger than the limit of {limit}")
        if not _ZIP.startswith(self.data[:4]):
            raise DownloadError(
                "the answer is a web page, perhaps a captcha, and no archive"
                if b"<" in self.data[:100]
                else "the answer is not a zip archive"
            )


class _Redirects(request.HTTPRedirectHandler):
    """Follows a redirect only to the same scheme, or to https."""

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
    """Returns an opener without urllib's handlers for local files and FTP."""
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
    """Words a network error for the user."""
    match error:
        case HTTPError(code=code) if 300 <= code < 400:
            return "its redirects lead to no archive"
        case HTTPError(code=code):
            phrase = next((s.phrase for s in HTTPStatus if s == code), "")
            return f"the server answered {code} {phrase}".strip()
        case URLError():
            return _cause(error.reason)
        case TimeoutError():
            return f"the server was silent for {MAX_SILENCE:g} seconds"
        case IncompleteRead():
            return _CUT_OFF
        case OSError():
            return f"the connection failed ({error.strerror or error})"
        case HTTPException():
            return "the answer is not HTTP"
    return str(error)
