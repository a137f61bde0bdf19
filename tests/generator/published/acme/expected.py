"""What Acme's guide must be imported as, in a form that leaves out every name."""

import re

from .content import COUNTRIES

HEADER = "message Order ORDERS:D:96A:UN:ACME01"
LINES = f"""\
BGM+{{220|224}}+{{an..17}}+{{?9}}'
DTM+137:{{date}}:102'
DTM+2:{{moment}}:102|203' 0..1
FTX+AAI++{{?Z01|Z02}}+{{lines 2}}' 0..5
RFF+CT:{{}}' 0..1
NAD+BY+{{n13}}::9'
  CTA+PD+:{{}}' 0..1
    COM+{{an..70}}:{{EM|TE}}' 0..2
NAD+SU+{{n13}}::9'
NAD+DP+++{{}}+{{lines 2}}+{{}}++{{?}}+{{{"|".join(COUNTRIES)}}}' 0..1
CUX+2:{{EUR|USD|...}}:9' 0..1
LIN+{{int}}++{{n..14}}:EN' 1..500
  IMD+F++:::{{}}' 0..1
  QTY+21:{{}}:{{?KGM|MTR}}'
  PRI+AAA:{{}}' 0..1
UNS+S'
CNT+2:{{int}}' 0..1
""".splitlines()


def code_lists(text):
    """The codes of each list with their names. An open list ends in `...`."""
    lists = {}
    for name, is_open, body in re.findall(
        r"(?m)^codes (\w+)( open)?.*\n((?: .*\n)+)", text
    ):
        codes = dict(re.findall(r"(?m)^  ([^\s>#]\S*) *(.*)", body))
        lists[name] = codes | ({"...": ""} if is_open else {})
    return lists


def segment_lines(text):
    """The lines of a guide's message that hold a segment."""
    body = text[text.index("\nmessage ") :]
    return re.findall(r"(?m)^  ( *[A-Z]{3}[+'].*)", body)


def without_names(text):
    """The segment lines with their ranges. A hole keeps its `?`, and its type or codes."""
    lists = code_lists(text)

    def hole(match):
        type = match[2] or ""
        return "{" + match[1] + "|".join(lists.get(type, [type])) + "}"

    lines = []
    for line in segment_lines(text):
        segment, range = re.match(r"(.*?')\s*(\d+\.\.\d*)?", line).groups("")
        segment = re.sub(r"\{[a-z]\w*(\??)(?:: ([^}]*))?\}", hole, segment)
        lines.append(f"{segment} {range}".rstrip())
    return lines


def reviews(text):
    return re.findall(r"(?m)^ *# review: (.*)", text)
