"""Writes a sheet as a PDF with the standard fonts. The same sheet gives the same bytes."""

from itertools import accumulate

from .sheet import BODY, HEIGHT, LEFT, PAD, TAB, WIDTH, Style

_FONTS = ["Helvetica", "Helvetica-Bold", "Courier"]


def pdf_of(sheet):
    count = len(sheet.pages)
    contents = []
    for number, page in enumerate(sheet.pages, 1):
        margins = _margins(sheet, f"Page {number} of {count}") if number > 1 else []
        drawn = [step for band in page.bands for step in _band(band)]
        contents.append("\n".join(["0.4 w", *margins, *drawn]))
    return pdf_file(contents)


def pdf_file(contents, trailer=""):
    """A PDF with a page for each content stream."""
    fonts = " ".join(f"/F{n} {n + 3} 0 R" for n in range(len(_FONTS)))
    first = 3 + len(_FONTS)
    kids = " ".join(f"{first + 2 * n} 0 R" for n in range(len(contents)))
    objects = [
        "<< /Type /Catalog /Pages 2 0 R >>",
        f"<< /Type /Pages /Kids [{kids}] /Count {len(contents)} >>",
        *(
            f"<< /Type /Font /Subtype /Type1 /BaseFont /{font} /Encoding /WinAnsiEncoding >>"
            for font in _FONTS
        ),
    ]
    for content in contents:
        objects += [
            f"<< /Type /Page /Parent 2 0 R /MediaBox [0 0 {WIDTH} {HEIGHT}]"
            f" /Resources << /Font << {fonts} >> >> /Contents {len(objects) + 2} 0 R >>",
            f"<< /Length {len(content)} >>\nstream\n{content}\nendstream",
        ]
    # The NUL makes git take the file as binary.
    parts = ["%PDF-1.4\n%\xe2\xe3\xcf\xd3\0\n"]
    parts += [f"{n} 0 obj\n{body}\nendobj\n" for n, body in enumerate(objects, 1)]
    *offsets, end = accumulate(map(len, parts))
    parts.append(f"xref\n0 {len(objects) + 1}\n0000000000 65535 f \n")
    parts += [f"{offset:010} 00000 n \n" for offset in offsets]
    parts.append(f"trailer\n<< /Size {len(objects) + 1} /Root 1 0 R {trailer}>>\n")
    return "".join([*parts, f"startxref\n{end}\n%%EOF\n"]).encode("latin-1")


def _text(x, y, text, style):
    escaped = "".join(
        chr(byte) if 32 <= byte < 127 and byte not in b"\\()" else f"\\{byte:03o}"
        for byte in text.encode("cp1252")
    )
    font = f"/F{_FONTS.index(style.font)} {style.size:g} Tf"
    return f"BT {font} {x:g} {HEIGHT - y:g} Td ({escaped}) Tj ET"


def _rule(y):
    return f"{LEFT} {HEIGHT - y:g} m {LEFT + BODY} {HEIGHT - y:g} l S"


def _margins(sheet, page):
    style = Style()
    for y, left, right in (
        (46, sheet.header, "ORDERS D.96A"),
        (806, sheet.footer, page),
    ):
        yield _text(LEFT, y, left, style)
        yield _text(round(LEFT + BODY - style.width(right)), y, right, style)
    yield from (_rule(52), _rule(795))


def _band(band):
    style, bottom = band.style, band.top + band.height
    if style.shade:
        box = f"{LEFT} {HEIGHT - bottom:g} {sum(band.widths)} {band.height:g}"
        yield f"0.87 0.91 0.96 rg {box} re f 0 g"
    if style.rules == "under":
        yield _rule(bottom)
    starts = accumulate(band.widths, initial=LEFT)
    for x, width, lines in zip(starts, band.widths, band.cells):
        if style.rules == "grid":
            yield f"{x} {HEIGHT - bottom:g} {width} {band.height:g} re S"
        spare = max(map(len, band.cells)) - len(lines) if style.centred else 0
        for n, line in enumerate(lines):
            y = band.top + style.padding + style.size * 0.9
            y += (n + spare / 2) * style.leading
            for stop, part in enumerate(line.split("\t")):
                if part:
                    yield _text(x + PAD + stop * TAB, y, part, style)
