"""`to-csv` with the open guides in examples/."""

import csv
import re

from helpers import DATA, ROOT, cli, needs_data

EXAMPLES = ROOT / "examples"
READINGS = ["--guide", EXAMPLES / "mscons.guide", "--rows", "sites.channels.readings"]
CONTAINERS = ["--guide", EXAMPLES / "baplie.guide", "--rows", "containers"]
CONTAINER_COLUMNS = (
    "voyage,cell,kilograms,loaded_at,discharged_at,number,size_type,hazard_class"
)


def table(*rows):
    return "".join(f"{row}\r\n" for row in rows)


def errors_in(result):
    return re.findall(r"(\w+)\.edi:\d+: error ([\w-]+)", result.err)


def test_a_time_series():
    result = cli("to-csv", EXAMPLES / "mscons.edi", *READINGS)
    assert (result.returncode, result.err) == (0, "")
    assert result.out == table(
        "meter,channel,status,value,start,end",
        "METER-1,1-1:1.29.0,220,1.25,2026-01-14T00:30:00+01:00,2026-01-14T00:45:00+01:00",
        "METER-1,1-1:1.29.0,220,1.5,2026-01-14T00:45:00+01:00,2026-01-14T01:00:00+01:00",
        "METER-1,1-1:1.29.0,67,1.375,2026-01-14T01:00:00+01:00,2026-01-14T01:15:00+01:00",
        "METER-2,1-1:1.29.0,220,12,2026-01-14T00:30:00+01:00,2026-01-14T00:45:00+01:00",
        "METER-2,1-1:1.29.0,220,11.5,2026-01-14T00:45:00+01:00,2026-01-14T01:00:00+01:00",
        "METER-2,1-1:1.29.0,220,0,2026-01-14T01:00:00+01:00,2026-01-14T01:15:00+01:00",
    )


def test_a_container_list():
    result = cli("to-csv", EXAMPLES / "baplie.edi", *CONTAINERS)
    assert (result.returncode, result.err) == (0, "")
    assert result.out == table(
        CONTAINER_COLUMNS,
        "V042,0010182,21400,NLRTM,GBFXT,XXXU0000018,22G1,",
        "V042,0020184,3900,NLRTM,IEDUB,XXXU0000023,45G1,",
        "V042,0030282,18250,NLRTM,GBFXT,XXXU0000039,22T6,3",
    )


def readings_in(path):
    """The rows that a file should give, found without the reader."""

    def moment(text):
        return re.sub(r"(....)(..)(..)(..)(..)\?(...)", r"\1-\2-\3T\4:\5:00\6:00", text)

    for site in path.read_text("latin-1").split("'LOC+172+")[1:]:
        meter = site.partition("'")[0]
        channel = re.search(r"'PIA\+5\+(.*?)(?<!\?):", site)[1].replace("?", "")
        pattern = r"QTY\+(\d+):([\d.,]+)[^']*'DTM\+163:(.*?):303'DTM\+164:(.*?):303'"
        for status, value, *period in re.findall(pattern, site):
            yield [
                meter,
                channel,
                status,
                value.replace(",", "."),
                *map(moment, period),
            ]


@needs_data
def test_the_public_load_profiles():
    files = sorted(DATA.glob("interchanges/D04B_MSCONS_*.edi"))
    result = cli("to-csv", *files, *READINGS, "--warn", "wrong-count")
    # These two name a balancing group where the guide wants a meter.
    assert result.returncode == 1
    assert errors_in(result) == [
        (f"D04B_MSCONS_00{number}", "missing-segment") for number in (4, 4, 5)
    ]
    _, *rows = csv.reader(result.out.splitlines())
    assert len(rows) == 3 * 96 + 2976 + 2 * 2972
    assert rows == [row for path in files for row in readings_in(path)]


@needs_data
def test_the_public_bay_plans():
    result = cli("to-csv", *sorted(DATA.glob("interchanges/*BAPLIE*")), *CONTAINERS)
    assert result.returncode == 1
    assert errors_in(result) == [
        ("D04B_BAPLIE_001", "wrong-message"),
        ("D04B_BAPLIE_001", "too-many-components"),
    ]
    assert result.out == table(
        CONTAINER_COLUMNS, "VOYAGENO123,0030586,10000,EGPSD,ITSPE,TOLU 2566410,,2.3"
    )
