"""The `validate` command checks the dates in UNB and UNG."""

from forked import cli
from helpers import interchange, message


def test_validate_reports_the_dates_of_the_envelope():
    group = f"UNG+ORDERS+A+B+260115:0960+G+UN+D:96A'{message()}UNE+1+G'"
    text = interchange(group).replace("260115:0930", "261345:2599")
    assert cli("validate", "-", stdin=text).out.count("bad-date") == 2
