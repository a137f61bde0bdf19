"""The XML states everything, so its import is exact."""

from generator.published.acme.content import SHORT
from generator.published.acme.expected import LINES, without_names

SHORT_GUIDE = """\
typedifact-guide 2
# Imported from acme. Check it against that document before you rely on it.

codes DocumentType
  220  Order
  224  Rush order

codes OrderFunction
  9  Original

message Order ORDERS:D:96A:UN:ACME01
  BGM+{document_type: DocumentType}+{number: an..17}+{function?: OrderFunction}'  # segment 2
    > Order number. A rush order must be confirmed on the day that it arrives.
  DTM+137:{issued: date}:102'  # segment 3
    > Order date.
  NAD+BY+{buyer: n13}::9'  # segment 4
    > Buyer.
  UNS+S'  # segment 5
    > Section control.
"""


def test_a_short_guide_to_the_letter(imported):
    assert imported("mig.xml", SHORT).text == SHORT_GUIDE


def test_the_whole_guide_needs_no_review(imported):
    guide = imported("mig.xml")
    assert without_names(guide.text) == [
        line.replace("EUR|USD|...", "") for line in LINES
    ]
    assert (guide.examples, guide.fitting_examples, guide.reviews) == (17, 17, 0)
