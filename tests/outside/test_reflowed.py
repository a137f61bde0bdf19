"""The public interchanges with other line breaks."""

import io

import pytest
from helpers import DATA, needs_data, raw

from typedifact import UnreadableError
from typedifact._scanning.reflowing import reflow

pytestmark = needs_data
FILES = sorted((DATA / "interchanges").rglob("*.edi")) if DATA else []


def reflowed(data, one_line):
    return b"".join(reflow(io.BytesIO(data), one_line=one_line))


@pytest.mark.parametrize("one_line", [False, True])
@pytest.mark.parametrize("path", FILES, ids=lambda path: path.name)
def test_only_line_breaks_change(path, one_line):
    data = path.read_bytes()
    try:
        segments = raw(data)
    except UnreadableError:
        with pytest.raises(UnreadableError):
            reflowed(data, one_line)
        return
    result = reflowed(data, one_line)
    assert result.translate(None, b"\r\n") == data.translate(None, b"\r\n")
    assert raw(result) == segments and reflowed(result, one_line) == result
