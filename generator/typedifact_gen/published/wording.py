"""Lists the words by which the importer knows the parts of a document.

They are English, German and French. Another language needs its words here.
"""

import re

from .model import Status

STATUSES: dict[Status, str] = {
    "required": "M R >> Mandatory Required Must_use Must Muss Muß Pflicht Obligatoire",
    "optional": "O C K A Optional Conditional Advised Used Recommended Kann Facultatif",
    "dependent": "D Dependent Depending Situational Abhängig",
    "unused": "N X NU N/U Not_used Unused Nicht_benutzt Nicht_verwendet",
}
"""The letters and words for each status. An underscore stands for a space."""
GROUP = re.compile(
    r"(?i)\b(?:SG|grp\.?|GR|(?:segment[ -]?)?(?:group|gruppe|groupe):?) ?(?:grp|SG)? ?0*([1-9][0-9]{0,2})\b"
)
"""A group with its number, as in `SG2` or `Segmentgruppe 2`."""
GROUP_WORD = re.compile(
    r"(?i)(?:segment|group|gruppe|groupe|segmentgruppe|grp\w*|SG|GR[0-9]+)\W*"
)
"""A word that may stand before the number or the tag in a heading."""
LABELLED_STATUS = re.compile(
    r"(?i)\b(?:usage|status|use|option|st)\b[\w ()]{0,10}: *(?=(.{1,30}))"
)
"""A status under a label, as in `Usage: Mandatory`."""
LABELLED_MAX = re.compile(
    r"(?i)\b(?:max[a-z. ]{0,14}|repeats?|repetitions?|occurrences?|wdh\.?) ?: *(?:max\.? ?|up to )?>?([0-9]{1,7})\b"
)
"""A maximum under a label, as in `Max Use: 9`."""
USAGE_LABEL = re.compile(
    r"(?i)(?:usage(?!s? notes)|status|level|pos|max|rep|occ|elements)[\w. ]{0,14}:"
)
"""Any label in the box of a heading, as in `Level:`."""
TIMES = re.compile(
    r"(?i)\b(?:(?:up to|at most|max\w*\.?|bis zu) ([0-9]{1,7})|([0-9]{1,7}) ?(?:times|x|-?mal)|once|einmal)\b"
)
"""A maximum in words, as in `up to 5 times`."""
NOTES = re.compile(
    r"(?i)(?:segment )?(?:examples?|samples?|beispiel|exemple|bemerkung|remarks?|notes?|comments?)\w*\b"
)
"""The start of the notes or examples under a table."""
NOTE_LABEL = re.compile(
    r"(?i)(?:segment )?(?:bemerkung|remarks?|notes?|comments?)\w* ?(?::|$) *"
)
"""The label of a note, which is no part of its text."""
TABLE_NUMBER = re.compile(r"(?i)segment (?:no|nr|number)\b\W*[0-9]")
"""The running number of a table, which may stand above its heading."""
CONDITION = re.compile(
    r"(?i)\b(?:if|only|when|unless|must|wenn|nur|falls|sofern|muss|si)\b"
)
"""A word that makes a sentence a rule."""
EXAMPLE_LABEL = re.compile(
    r"(?i)[^\w\[\]]*(?:(?:segment |edifact )?(?:examples?|samples?|beispiele?|exemples?|bsp|ex|e\. ?g|z\. ?b)(?: segments?| [0-9]+)?\W*)?"
)
"""What may stand before an example on its line."""
REFERENCE = re.compile(
    r"(?i)\b(?:if|when|unless|case|wenn|falls|bei|see|siehe)\b[^.;)]*$"
)
"""The start of a clause that only refers to a code, and does not allow it."""
SAMPLE = re.compile(
    r"(?i)\be\. ?g\b|\bz\. ?B\b|\b(?:ex|s)amples?\b|\bsuch as\b|\bbeispiel|\bbspw|\bu\. ?a\."
    r"|\betc\b|\busw\b|\bweitere\b|\b(?:other|further|all) (?:\w+ )?codes\b|\bpar exemple"
)
"""A sign that the codes of a row are only some of those allowed."""
RANGE = re.compile(r"\b\w{1,3} ?(?:[-–]|to|bis) ?[0-9]+\b")
"""A range such as `1 to 9`, whose ends are no codes."""
ALTERNATIVES = re.compile(r"(?:(?: or | oder | bzw\. | ou |, ?| / )[A-Z0-9]+)+\.?")
"""Further codes after a first, as in ` or 5`."""
EXAMPLE = re.compile("(?i)example|sample|beispiel|exemple")
"""A word that announces an example later in its line."""
CONJUNCTION = re.compile(r"(?:und|oder|bzw|and|or)\b")
"""A word before which a hyphen is no break within a word, as in `Ein- und Ausgang`."""
POSITION_BOX = "Pos"
"""The start of a box beside a title, as in `Pos: 010 Max: 1`."""
ID_IN_PROSE = "DE"
"""The start of an id that a sentence refers to, as in `DE3035`."""
