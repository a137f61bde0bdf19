"""Prints Acme's guide in the layouts that published guides have, one function for each."""

import re
import textwrap

from .content import INTRODUCTION, MESSAGE, SUBTITLE, TITLE

GRID = {"rules": "grid"}
HEAD = {"rules": "grid", "shade": True}
BOLD = {"font": "Helvetica-Bold"}
UN_WORDS = {"M": "Mandatory", "C": "Conditional"}
OWN_WORDS = {
    "M": "Mandatory",
    "R": "Required",
    "O": "Optional",
    "D": "Dependent",
    "N": "Not used",
}


def _front(sheet, words):
    """The title page, and an introduction that explains the statuses."""
    sheet.skip(170)
    sheet.text("ACME", 34, bold=True, rules="under")
    sheet.skip(16)
    sheet.text(TITLE, 22, bold=True)
    sheet.text(SUBTITLE, 14)
    sheet.skip(40)
    sheet.text(f"{MESSAGE}\n{sheet.footer}", 11)
    sheet.new_page()
    sheet.text("1 Introduction", 13, bold=True)
    sheet.text(INTRODUCTION)
    sheet.skip()
    for letter, meaning in words.items():
        sheet.row([30, 300], [letter, meaning], size=9)
    sheet.skip(16)
    sheet.text("2 Message structure", 13, bold=True)


def _structure(tables):
    """Each table, after the group that it opens."""
    for number, table in enumerate(tables, 1):
        if table.opens:
            yield None, table, table.group
        yield number, table, None


def _remarks(use, form, separator="\n"):
    codes = separator.join(form.format(*pair) for pair in use.codes.items())
    return "\n".join(filter(None, [use.remark, codes]))


def _bounds(format):
    """`an..35` as its kind and its least and greatest length."""
    kind, dots, length = re.fullmatch(r"([a-z]+)(\.\.)?(\d+)", format).groups()
    return kind, "1" if dots else length, length


def _with_unused_composites_closed(table):
    unused = {r.element for r in table.rows() if not r.component and r.status == "N"}
    return [r for r in table.rows() if not (r.component and r.element in unused)]


def eancom(sheet, tables):
    """Group lines above the segment's, two statuses, and a star for a restricted list."""
    _front(sheet, OWN_WORDS | {"*": "Only the listed codes are allowed"})
    widths = [90, 40, 40, 50, 275]
    sheet.headings(widths, ["Segment", "No.", "Status", "Max.", "Content"], **HEAD)
    for number, t, g in _structure(tables):
        indent = "   " * (len(t.groups) - bool(g))
        own = [f"{indent}{t.tag}", number, t.status, t.own[1], t.label]
        cells = [f"{indent}SG{g.number}", "", g.status, g.max, g.tags] if g else own
        sheet.row(widths, cells, **GRID, **(BOLD if g else {}))
    sheet.end_table()
    for number, t in enumerate(sheet.each(tables), 1):
        sheet.text("3 Segment layout", 13, bold=True)
        box, look = [50, 45, 55, 345], {"size": 9, "shade": True}
        for g in t.groups:
            cells = [f"SG{g.number}", f"- {g.status}", f"{g.max} -", g.tags]
            sheet.row(box, cells, **look)
        sheet.row(
            box, [t.tag, f"- {t.status}", f"{t.own[1]} -", t.name], **look, **BOLD
        )
        sheet.row([95, 400], ["Function:", t.label], size=9)
        sheet.row([95, 400], ["Segment number:", number], size=9)
        sheet.skip(4)
        widths = [40, 150, 55, 32, 14, 204]
        sheet.headings(widths, ["", "", "EDIFACT", "Acme", "*", "Description"], **HEAD)
        for r in t.rows():
            star = "*" if r.use.codes and not r.use.is_sample else ""
            remarks = _remarks(r.use, "{} = {}")
            if r.use.format:
                remarks = f"Format: {r.use.format}\n{remarks}".strip()
            cells = ["  " * bool(r.component) + r.id, r.un.name]
            cells += [f"{r.un.status} {r.un.format}".strip(), r.status, star, remarks]
            sheet.row(widths, cells, **GRID, **({} if r.un.format else BOLD))
        sheet.end_table()
        sheet.text("Segment notes:", bold=True)
        sheet.text(f"{t.note}\nExample:\n{t.example}".strip())


def gefeg(sheet, tables):
    """The standard beside the partner's use, for the groups too, and codes in a column."""
    _front(sheet, OWN_WORDS)
    box = [45, 30, 45, 25, 50, 25, 50, 35, 190]
    heads = ["Counter", "No", "Tag", "St", "MaxOcc", "St", "MaxOcc", "Level", "Name"]

    def group(g, level):
        cells = [g.position, "", f"SG{g.number}", "C", g.un_max, g.status, g.max]
        sheet.row(box, [*cells, level, g.label], rules="under")

    def segment(number, t):
        cells = [t.position, number, t.tag, *t.un, t.status, t.own[1], t.level, t.label]
        sheet.row(box, cells, rules="under", **BOLD)

    def box_headings():
        sheet.row([120, 75, 300], ["", "Standard", "Acme"], shade=True, **BOLD)
        sheet.row(box, heads, shade=True, **BOLD)

    box_headings()
    for number, t, g in _structure(tables):
        group(g, len(t.groups)) if g else segment(number, t)
    for number, t in enumerate(sheet.each(tables), 1):
        sheet.text("3 Segment layout", 13, bold=True)
        box_headings()
        for level, g in enumerate(t.groups, 1):
            group(g, level)
        segment(number, t)
        sheet.skip(12)
        widths = [40, 140, 20, 42, 20, 42, 191]
        sheet.headings([180, 62, 253], ["", "Standard", "Acme"], **HEAD)
        columns = ["Tag", "Name", "St", "Format", "St", "Format", "Usage / Remark"]
        sheet.headings(widths, columns, **HEAD)
        sheet.row(widths, [t.tag, *[""] * 6], **GRID, **BOLD)
        for r in t.rows():
            cells = [
                "  " * bool(r.component) + r.id,
                r.un.name,
                r.un.status,
                r.un.format,
            ]
            cells += [r.status, r.format * (r.status != "N"), _remarks(r.use, "{}\t{}")]
            sheet.row(widths, cells, **GRID, **({} if r.un.format else BOLD))
        sheet.end_table()
        for heading, text in (("Remark:", t.note), ("Example:", t.example)):
            if text:
                sheet.text(heading, bold=True)
                sheet.text(text)


def specbuilder(sheet, tables):
    """A box beside a large tag, references such as BGM01-01, and usage in words."""
    usage = dict.fromkeys("MR", "Must use") | {"O": "Used", "D": "Dependent"}
    _front(sheet, {})
    widths = [40, 50, 185, 40, 60, 50, 70]
    sheet.headings(
        widths, ["Pos", "Id", "Segment Name", "Req", "Max Use", "Repeat", "Usage"]
    )
    for _, t, g in _structure(tables):
        if g:
            cells = [g.position, "", f"Segment Group {g.number}", "C", "", g.max]
            sheet.row(widths, [*cells, usage[g.status]], shade=True, **BOLD)
        else:
            cells = [t.position, t.tag, t.name, t.un[0], t.own[1], ""]
            sheet.row(widths, [*cells, usage[t.status]])
    sheet.end_table()
    for t in sheet.each(tables):

        def banner(tag, name, left, right, middle, group, count):
            sheet.row([80, 265, 85, 65], ["", "", left, right], shade=True)
            sheet.row([80, 305, 110], [tag, name, ""], size=17, **BOLD)
            sheet.row([385, 110], ["", middle], shade=True)
            sheet.row([345, 85, 65], ["", group, count], shade=True)

        rows, g = t.rows(unused=False), t.group
        if t.opens:
            repeat = f"Pos: {g.position}", f"Repeat: {g.max}"
            count = f"Group: {g.number}", "Elements: N/A"
            banner("Group", f"Segment Group {g.number}", *repeat, "Conditional", *count)
            sheet.text(f"User Option (Usage): {usage[g.status]}")
            sheet.skip(20)
        place = f"Pos: {t.position}", f"Max: {t.own[1]}"
        count = f"Elements: {sum(not r.component for r in rows)}"
        group = f"Group: {g.number if g else 'N/A'}"
        banner(t.tag, t.name, *place, UN_WORDS[t.un[0]], group, count)
        sheet.text(f"User Option (Usage): {usage[t.status]}\nPurpose: {t.label}")
        sheet.text("Element Summary:", 11, bold=True)
        widths = [60, 40, 205, 35, 45, 50, 60]
        sheet.headings(
            widths, ["Ref", "Id", "Element Name", "Req", "Type", "Min/Max", "Usage"]
        )
        for r in rows:
            ref = f"{t.tag}{r.element:02}" + f"-{r.component:02}" * bool(r.component)
            kind, *lengths = _bounds(r.format) if r.format else ["Comp"]
            kind = kind.upper() if lengths else kind
            cells = [ref, r.id, r.un.name, r.un.status, kind, "/".join(lengths)]
            sheet.row(widths, [*cells, usage[r.status]])
            if r.use.remark:
                sheet.row([100, 395], ["", f"Description: {r.use.remark}"])
            if r.use.codes:
                sheet.row([100, 45, 350], ["", "Code", "Name"], **BOLD)
            for pair in r.use.codes.items():
                sheet.row([100, 45, 350], ["", *pair])
            sheet.skip(4)
        sheet.end_table()
        for heading, text in (("Comments:", t.note), ("Example:", t.example)):
            if text:
                sheet.text(heading, 11, bold=True)
                sheet.text(text)


def edisim(sheet, tables):
    """Labelled lines, no rules, Acme's status left of the id and the UN's on the right."""
    mark = {"M": "M", "R": "R", "O": "O", "D": "D", "N": "X"}
    _front(sheet, {mark[status]: word for status, word in OWN_WORDS.items()})
    widths = [45, 40, 40, 220, 45, 50, 55]
    sheet.headings(
        widths,
        [
            "User\nStatus",
            "Pos.\nNo.",
            "Seg.\nID",
            "\nName",
            "Req.\nDes.",
            "\nMax.Use",
            "Group\nRepeat",
        ],
    )
    for _, t, g in _structure(tables):
        if g:
            cells = [g.status, g.position, "", f"Segment Group {g.number}: {g.tags}"]
            sheet.row(widths, [*cells, "C", "", g.max], shade=True)
        else:
            sheet.row(
                widths, [t.status, t.position, t.tag, t.name, t.un[0], t.own[1], ""]
            )
    sheet.end_table()

    def labelled(**values):
        for label, value in values.items():
            sheet.row([40, 65, 390], ["", f"{label.replace('_', ' ')}:", value], size=9)

    def usage(un, own):
        return UN_WORDS[un] + f" ({OWN_WORDS[own]})" * (own != "M")

    for t in sheet.each(tables):
        g = t.group
        if t.opens:
            labelled(Group=f"{t.tag} Segment Group {g.number}: {g.label}")
            labelled(Position=g.position, Level=len(t.groups))
            labelled(Usage=usage("C", g.status), Max_Use=g.max)
            sheet.skip(24)
        sheet.row([40, 65, 45, 345], ["", "Segment:", t.tag, t.name], size=11, **BOLD)
        labelled(Position=t.position + " (Trigger Segment)" * t.opens)
        labelled(
            Group=(
                f"Segment Group {g.number} ({g.label}) {usage('C', g.status)}"
                if g
                else ""
            )
        )
        labelled(Level=t.level, Usage=usage(t.un[0], t.status), Max_Use=t.own[1])
        labelled(Purpose=t.label, Notes=f"{t.note}\nExample: {t.example}".strip())
        sheet.skip()
        sheet.row([190, 305], ["", "Data Element Summary"], size=9, **BOLD)
        widths = [45, 45, 60, 255, 20, 20, 50]
        heads = ["User\nStatus", "Data\nElement", "Component\nElement", "\nName"]
        sheet.headings([*widths[:4], 90], [*heads, "\nAttributes"])
        for r in t.rows():
            ids = ["", r.id] if r.component else [r.id, ""]
            name = r.un.name if r.component else r.un.name.upper()
            cells = [mark[r.status], *ids, name, r.un.status, "" if r.component else 1]
            sheet.row(widths, [*cells, r.format], **BOLD)
            if r.use.remark:
                sheet.row([150, 345], ["", r.use.remark])
            for pair in r.use.codes.items():
                sheet.row([165, 75, 255], ["", *pair])


def automotive(sheet, tables):
    """Both statuses in words, the example before the table, and codes in quotes."""
    letter = {"M": "M", "R": "M", "O": "C", "D": "C", "N": ""}
    word = {"M": "mandatory", "C": "conditional"}
    _front(sheet, UN_WORDS)
    widths = [45, 45, 305, 40, 60]
    sheet.headings(widths, ["POS", "TAG", "NAME", "ST", "REPEATS"], **HEAD)
    for _, t, g in _structure(tables):
        own = [t.position, t.tag, t.name, letter[t.status], t.own[1]]
        if g:
            own = [g.position, "", f"Segment group {g.number}", letter[g.status], g.max]
        sheet.row(widths, own, **GRID)
    sheet.end_table()

    def facts(parent, level, un, own, per):
        for cells in (
            ["Segment group:", parent, "Level:", level],
            ["EDIFACT status:", word[un[0]], "Acme status:", word[letter[own[0]]]],
            [
                "Maximum use:",
                f"{un[1]} per {per}",
                "Acme occurrences:",
                f"{own[1]} per {per}",
            ],
        ):
            sheet.row([80, 190, 90, 135], cells)

    def within(groups):
        if not groups:
            return "none", "message"
        g = groups[-1]
        return f"{g.number} [{g.tags[:3]}]", f"segment group {g.number}"

    for t in sheet.each(tables, room=330):
        if t.opens:
            g, (parent, per) = t.group, within(t.groups[:-1])
            sheet.text(f"Segment group {g.number}: {g.tags}", 12, bold=True)
            facts(parent, len(t.groups), ("C", g.un_max), (g.status, g.max), per)
            sheet.skip()
        sheet.row(
            [45, 450], [t.position, f"{t.tag} - {t.name.upper()}"], size=12, **BOLD
        )
        parent, per = within(t.groups)
        facts(parent, t.level, t.un, t.own, per)
        sheet.row([80, 415], ["Function:", f"{t.label}. {t.note}".strip()])
        sheet.row([80, 415], ["Example:", t.example])
        sheet.skip()
        widths = [26, 32, 140, 20, 38, 20, 20, 38, 161]
        sheet.headings(
            [276, 219], ["EDIFACT STANDARD DEFINITION", "ACME IMPLEMENTATION"], **HEAD
        )
        heads = ["REF", "TAG", "NAME", "ST", "FT", "SP", "ST", "FT", "REMARKS"]
        sheet.headings(widths, heads, **HEAD)
        refs, rows = iter("ABCDEFGHIJ"), t.rows()
        for r, after in zip(rows, [*rows[1:], None]):
            has_value = r.un.format and r.status != "N"
            separator = "'" if not after else ":" if after.component else "+"
            name = r.un.name if r.component else r.un.name.upper()
            cells = [
                next(refs) if has_value else "",
                r.id,
                name,
                r.un.status,
                r.un.format,
            ]
            cells += [separator * bool(r.un.format), letter[r.status]]
            cells += [r.format if has_value else "", _remarks(r.use, "‘{}’ = {}")]
            sheet.row(widths, cells, **GRID)


def homemade(sheet, tables):
    """The name first, one status, only the rows in use, and cells that are centred."""
    letter = {"M": "M", "R": "M", "O": "O", "D": "C"}
    _front(
        sheet, {"M": "Mandatory", "O": "Optional", "C": "Conditional, see the comment"}
    )

    def occurs(t):
        status, most = (t.group.status, t.group.max) if t.opens else t.own
        times = "once" if most == 1 else f"up to {most} times"
        return f"{UN_WORDS.get(letter[status], 'Optional')}, {times}"

    for t in tables:
        sheet.row([60, 200, 235], ["   " * t.level + t.tag, t.label, occurs(t)], size=9)
    sheet.new_page()
    for number, t in enumerate(sheet.each(tables, room=170), 1):
        sheet.text(f"3.{number} {t.label} ({t.tag})", 11, bold=True)
        group = f" Part of group {t.group.number}." if t.group else ""
        sheet.text(f"{occurs(t)}.{group} {t.note}".strip())
        widths = [165, 50, 45, 40, 195]
        sheet.headings(
            widths, ["Field", "Element", "Format", "Status", "Comment"], **HEAD
        )
        for r in t.rows(unused=False):
            cells = [
                r.un.name,
                r.id,
                r.format,
                letter[r.status],
                _remarks(r.use, "{} - {}"),
            ]
            sheet.row(widths, cells, **GRID, centred=True)
        sheet.end_table()
        sheet.text(t.example, font="Courier")


def fixed_width(sheet, tables):
    """Typewritten, in the manner of the UN's own directory, with a column added."""
    _front(sheet, OWN_WORDS)

    def put(text=""):
        for line in text.split("\n"):
            sheet.text(line, 8.5, font="Courier")

    for _, t, g in _structure(tables):
        if g:
            name = f"----- Segment group {g.number} ".ljust(40, "-")
            put(f"{g.position}       {name} {g.status}   {g.max}".ljust(66, "-") + "+")
        else:
            line = f"{t.position}   {t.tag} {t.name:40} {t.status}   {t.own[1]}"
            put(line.ljust(67 - len(t.groups)) + "|" * len(t.groups))
    sheet.new_page()
    for t in sheet.each(tables, room=200):
        put("=" * 88)
        for g in t.groups:
            put(f"Group {g.number:<3} {g.label:50} ({g.status}{g.max})")
        put(f"{t.tag}       {t.name.upper():50} ({t.status}{t.own[1]})\n{'=' * 88}")
        put(f"Function: {t.label}\n")
        for r in _with_unused_composites_closed(t):
            place = "" if r.component else f"{r.element * 10:03}"
            name = f" {r.un.name}" if r.component else r.un.name.upper()
            put(f"{place:5} {r.id}  {name:46} {r.un.status}  {r.format:8}  {r.status}")
            for line in _remarks(r.use, '"{}"  {}').splitlines():
                put(textwrap.indent(textwrap.fill(line, 58), " " * 16))
        put(f"\nNote: {t.note}" * bool(t.note) + f"\nExample: {t.example}")


def retail(sheet, tables):
    """One long table, with a band for each segment, composite and component side by side."""
    letter = {"M": "M", "R": "M", "O": "O", "D": "D"}
    _front(sheet, {"M": "Mandatory", "O": "Optional", "D": "Dependent"})

    def band(widths, t, **style):
        status, most = (t.group.status, t.group.max) if t.opens else t.own
        path = "/".join(f"SG{g.number}" for g in t.groups)
        least = int(letter[status] == "M")
        sheet.row(widths, [t.tag, path, t.label, f"{least}..{most}"], **style)

    for t in tables:
        band([50, 80, 250, 115], t, rules="under")
    sheet.new_page()
    widths = [35, 55, 40, 145, 30, 45, 145]
    heads = ["Pos.", "Composite", "Data", "Description", "Use", "Type", "Values"]
    for t in sheet.each(tables, room=130):
        band([50, 80, 250, 115], t, **HEAD, **BOLD, size=9)
        sheet.headings(widths, heads, rules="under")
        for r in t.rows(unused=False):
            if not r.un.format:
                composite = r
                continue
            place = f"{r.element}.{r.component}" if r.component else r.element
            # With no row of its own, an optional composite shows in its components.
            outer = r.component and composite.status == "O"
            cells = [place, composite.id if r.component else "", r.id, r.un.name]
            cells += ["O" if outer else letter[r.status], r.format]
            sheet.row(widths, [*cells, _remarks(r.use, "{}: {}")], rules="under")
        sheet.end_table()
        sheet.text(f"{t.note}\ne.g. {t.example}".strip(), 8)
