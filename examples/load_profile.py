"""Prints what each meter used in each hour, with pandas.

typedifact generate examples/mscons.guide --out my_edi
python -m examples.load_profile examples/mscons.edi
"""

import sys
from pathlib import Path

import pandas as pd
from my_edi.mscons import Consumption

import typedifact


def main(path: Path) -> None:
    readings = pd.DataFrame(
        row
        for message in typedifact.iter_messages(path, Consumption)
        for row in message.rows("sites.channels.readings")
    )
    # In UTC, since the offset changes with summer time. The values stay Decimal.
    readings["hour"] = pd.to_datetime(readings["start"], utc=True).dt.floor("h")
    hourly = readings.groupby(["hour", "meter", "channel"])["value"].sum()
    print(hourly.reset_index().to_string(index=False))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
