"""Names each file that can be written, by its layout and its kind."""

from functools import partial

from . import layouts
from .content import TABLES
from .mig import mig_of
from .pdf import pdf_of
from .sheet import Sheet
from .word import word_of

_TABS = partial(word_of, tabs=True)
FILES = {
    "eancom.pdf": (layouts.eancom, pdf_of),
    "gefeg.pdf": (layouts.gefeg, pdf_of),
    "specbuilder.pdf": (layouts.specbuilder, pdf_of),
    "edisim.pdf": (layouts.edisim, pdf_of),
    "automotive.pdf": (layouts.automotive, pdf_of),
    "homemade.pdf": (layouts.homemade, pdf_of),
    "fixed-width.pdf": (layouts.fixed_width, pdf_of),
    "retail.pdf": (layouts.retail, pdf_of),
    "gefeg.docx": (layouts.gefeg, word_of),
    "eancom.docx": (layouts.eancom, word_of),
    "homemade.docx": (layouts.homemade, word_of),
    "gefeg-tabs.docx": (layouts.gefeg, _TABS),
    "edisim-tabs.docx": (layouts.edisim, _TABS),
}
EXAMPLES = {"acme-orders.pdf": "gefeg.pdf", "acme-orders.docx": "gefeg.docx"}


def sheet_of(name, tables=TABLES):
    sheet = Sheet()
    FILES[name][0](sheet, tables)
    return sheet


def document(name, tables=TABLES):
    if name == "mig.xml":
        return mig_of(tables)
    return FILES[name][1](sheet_of(name, tables))
