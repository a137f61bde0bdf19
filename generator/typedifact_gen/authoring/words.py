"""Makes Python names from the phrases of the UN's directories and of partners' guides."""

import re

from ..naming.names import snake_case
from . import vocabulary

LINKS = frozenset({"of", "for", "to", "by", "in", "or", "and", "with", "on", "at"})
_FILLERS = frozenset({"a", "an", "the", "coded", "s"})
_MOST_WORDS = 5
_LONGEST_LABEL = 50
_UMLAUTS = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue"})
_LEAD_IN = re.compile(r"^angaben? (?:de[rs]|von|zu[mr]?) ")
_ARTICLES = frozenset(
    [
        "a",
        "an",
        "the",
        "der",
        "die",
        "das",
        "des",
        "dem",
        "den",
        "ein",
        "eine",
        "einer",
        "eines",
        "le",
        "la",
        "les",
    ]
)
_SENTENCE = frozenset(
    ["segment", "this", "is", "used", "dieses", "diese", "wird", "dient", "hier", "ce"]
)


def phrase_name(text: str, fallback: str) -> str:
    """Makes a name of a phrase: `Delivery date/time, requested` gives `requested_delivery_date`."""
    text = re.sub(r"\(.*?\)|'s\b", "", text.lower())
    text = re.sub(
        r"date(/time|/period| and/or time| or time| or period)+", "date", text
    )
    text = re.sub(r"\bidentifi(cation|er)\b", "id", text)
    for long, short in vocabulary.ABBREVIATIONS.items():
        text = text.replace(long, short)
    text = re.sub(r"(?<=\w)/\w+", "", text)  # of "place/port", one word is enough
    head, _, tail = text.partition(",")
    words = snake_case(f"{tail} {head}" if len(tail.split()) == 1 else head, fallback)
    name = _shortened([word for word in words.split("_") if word not in _FILLERS])
    name = name or fallback.lower()
    return name if name[0].isalpha() else f"n_{name}"


def label_name(label: str) -> str:
    """Makes a name of a partner's label for a line; nothing if the label is a sentence."""
    text = re.sub(r"\(.*?(?:\)|$)", "", label.lower()).translate(_UMLAUTS)
    words = re.findall(r"[^\W_]+", _LEAD_IN.sub("", text.strip()))
    if _SENTENCE.intersection(words) or label.endswith("."):
        return ""
    words = [word for word in words if word not in _ARTICLES]
    name = snake_case(" ".join(words), "0") if words else ""
    is_short = len(words) <= _MOST_WORDS and len(name) <= _LONGEST_LABEL
    return name if is_short and not name.startswith("n_") else ""


def _shortened(words: list[str], most: int = _MOST_WORDS) -> str:
    """Joins words into a name. One that is too long loses whole phrases or words."""
    while len(words) > 1 and (len(words) > most or len("_".join(words)) > 50):
        links = [n for n, word in enumerate(words) if word in LINKS and n > 1]
        # "Date of birth of the driver" can lose its end, "first arrival date" its start.
        words = words[: links[-1]] if links else words[1:]
        while len(words) > 1 and words[0] in LINKS:
            words = words[1:]
    return "_".join(words)[:50]


def element_name(name: str) -> str:
    """Makes a field's name of a data element's, without an ending such as `code`."""
    name = re.sub(
        r"(?i)(?<=\w)( description| name)? code$| (details|information)$", "", name
    )
    return phrase_name(name, "value")


def joined(stem: str, name: str) -> str:
    """Joins two names, and says no word twice: `order_number` and `reference_date` give `order_date`."""
    stem = stem.removesuffix("_number")
    if name == "reference_date":
        return f"{stem.removesuffix('_reference')}_date"
    ours = stem.split("_")
    theirs = name.split("_")
    shared = set(ours) & set(theirs) - LINKS
    if ours[-1] == theirs[0]:
        theirs = [word for word in theirs if word not in shared]
    elif not stem or (shared and len(theirs) > 1):
        return name
    return _shortened(ours + theirs, _MOST_WORDS + 3)


def plural(name: str) -> str:
    if "_of_" in name:
        head, _, tail = name.partition("_of_")
        return f"{plural(head)}_of_{tail}"
    if name.endswith(("ss", "us", "x", "ch", "sh")):
        return f"{name}es"
    if re.search(
        r"(s|ed|[0-9]|information|equipment|_to|_by|_from|daten|eiten|ungen)$", name
    ):
        return name
    return re.sub(r"(?<=[^aeiou])y$", "ie", name) + "s"


def camel_case(name: str) -> str:
    return "".join(word.capitalize() for word in name.split("_"))
