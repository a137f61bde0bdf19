"""Writes a sheet as a Word file, with its columns as tables or as tab stops."""

import io
import zipfile
from itertools import accumulate, groupby
from xml.sax.saxutils import escape

from .sheet import PAD, TAB

BODY_PART = "word/document.xml"
_SCHEMAS = "http://schemas.openxmlformats.org"
_RELATION = f"{_SCHEMAS}/officeDocument/2006/relationships"
_NAMES = f'xmlns:w="{_SCHEMAS}/wordprocessingml/2006/main" xmlns:r="{_RELATION}"'
_TYPE = "application/vnd.openxmlformats-officedocument.wordprocessingml"
_BREAK = '<w:p><w:r><w:br w:type="page"/></w:r></w:p>'
_FLOWED = "<w:lastRenderedPageBreak/>"
"""What Word leaves where it last began a page by itself."""
_SECTION = (
    '<w:sectPr><w:headerReference w:type="default" r:id="header"/>'
    '<w:footerReference w:type="default" r:id="footer"/><w:pgSz w:w="11900" w:h="16840"/>'
    '<w:pgMar w:top="1440" w:right="1000" w:bottom="1340" w:left="1000" w:header="720"'
    ' w:footer="600" w:gutter="0"/><w:titlePg/></w:sectPr>'
)


def word_of(sheet, tabs=False):
    blocks = []
    for number, page in enumerate(sheet.pages):
        if number and page.is_forced:
            blocks.append((False, _BREAK))
        mark = "" if page.is_forced else _FLOWED
        for band in page.bands:
            if band.source and not band.is_repeat:
                blocks.append(_block(band, mark, tabs))
                mark = ""
    body = "".join(
        (_table if widths else lambda _, xml: xml)(widths, "".join(x for _, x in run))
        for widths, run in groupby(blocks, lambda block: block[0])
    )
    return word_file(body, sheet.header, sheet.footer)


def word_file(body, header="", footer=""):
    margins = {"header": header, "footer": footer}
    types = {"document": "document.main", "header": "header", "footer": "footer"}
    parts = {
        "[Content_Types].xml": f'<Types xmlns="{_SCHEMAS}/package/2006/content-types">'
        '<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>'
        + "".join(
            f'<Override PartName="/word/{name}.xml" ContentType="{_TYPE}.{type}+xml"/>'
            for name, type in types.items()
        )
        + "</Types>",
        "_rels/.rels": _relations({"officeDocument": BODY_PART}),
        "word/_rels/document.xml.rels": _relations({n: f"{n}.xml" for n in margins}),
        BODY_PART: f"<w:document {_NAMES}><w:body>{body}{_SECTION}</w:body></w:document>",
    }
    for (name, text), tag in zip(margins.items(), ("hdr", "ftr")):
        parts[f"word/{name}.xml"] = (
            f"<w:{tag} {_NAMES}><w:p><w:r><w:t>{escape(text)}</w:t></w:r></w:p></w:{tag}>"
        )
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, xml in parts.items():
            data = f'<?xml version="1.0" encoding="UTF-8"?>\n{xml}'
            archive.writestr(zipfile.ZipInfo(name), data, zipfile.ZIP_DEFLATED)
    return buffer.getvalue()


def parts_of(data):
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def _relations(targets):
    each = "".join(
        f'<Relationship Id="{kind}" Type="{_RELATION}/{kind}" Target="{target}"/>'
        for kind, target in targets.items()
    )
    return f'<Relationships xmlns="{_SCHEMAS}/package/2006/relationships">{each}</Relationships>'


def _block(band, mark, tabs):
    """Returns a table's row with its widths, or paragraphs with none."""
    style = band.style
    if len(band.widths) == 1:
        texts = band.source[0].split("\n")
        return False, _paragraphs(texts, style, [TAB], mark)
    if tabs:
        return False, _tabbed(band, mark)
    sides = {"grid": "top left bottom right", "under": "bottom", "": ""}[style.rules]
    borders = "".join(f'<w:{side} w:val="single" w:sz="4"/>' for side in sides.split())
    look = f"<w:tcBorders>{borders}</w:tcBorders>" * bool(borders)
    look += '<w:shd w:val="clear" w:fill="DEE8F5"/>' * style.shade
    cells = "".join(
        f'<w:tc><w:tcPr><w:tcW w:w="{width * 20}" w:type="dxa"/>{look}</w:tcPr>'
        + _paragraphs(text.split("\n"), style, [TAB], "" if n else mark)
        + "</w:tc>"
        for n, (width, text) in enumerate(zip(band.widths, band.source))
    )
    return band.widths, f"<w:tr>{cells}</w:tr>"


def _table(widths, rows):
    grid = "".join(f'<w:gridCol w:w="{width * 20}"/>' for width in widths)
    pad = "".join(f'<w:{s} w:w="{PAD * 20}" w:type="dxa"/>' for s in ("left", "right"))
    return (
        f'<w:tbl><w:tblPr><w:tblLayout w:type="fixed"/><w:tblCellMar>{pad}</w:tblCellMar>'
        f"</w:tblPr><w:tblGrid>{grid}</w:tblGrid>{rows}</w:tbl>"
    )


def _tabbed(band, mark):
    """Each line of the row is a paragraph, as someone would type it."""
    starts = list(accumulate(band.widths[:-1]))
    cells = [*band.cells[:-1], band.source[-1].split("\n")]
    texts = [
        "\t".join(cell[n] if n < len(cell) else "" for cell in cells).rstrip("\t")
        for n in range(max(map(len, cells)))
    ]
    return _paragraphs(texts, band.style, [*starts, starts[-1] + TAB], mark)


def _paragraphs(texts, style, stops, mark):
    font = "Courier New" if style.font == "Courier" else "Arial"
    look = f'<w:rFonts w:ascii="{font}" w:hAnsi="{font}"/>'
    look += "<w:b/>" * ("Bold" in style.font) + f'<w:sz w:val="{style.size * 2:.0f}"/>'
    tabs = "".join(f'<w:tab w:val="left" w:pos="{stop * 20}"/>' for stop in stops)
    xml = ""
    for text in texts:
        run = "<w:tab/>".join(
            f'<w:t xml:space="preserve">{escape(part)}</w:t>' if part else ""
            for part in text.split("\t")
        )
        own = f"<w:tabs>{tabs}</w:tabs>" * ("\t" in text)
        xml += f"<w:p><w:pPr>{own}<w:rPr>{look}</w:rPr></w:pPr>"
        xml += f"<w:r><w:rPr>{look}</w:rPr>{mark}{run}</w:r></w:p>"
        mark = ""
    return xml
