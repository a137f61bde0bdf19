"""Writes Acme's guide in the XML that the BDEW uses for its guides."""

from xml.etree.ElementTree import Element, SubElement, tostring


def mig_of(tables):
    root = Element("M_ORDERS", Author="Acme")
    parents = {(): root}
    for t in tables:
        if t.opens:
            g = t.group
            usage = _usage(g.label, ("C", g.un_max), (g.status, g.max))
            parents[t.groups] = SubElement(
                parents[t.groups[:-1]], f"G_SG{g.number}", usage
            )
        usage = _usage(t.label, t.un, (t.status, t.own[1]))
        segment = SubElement(
            parents[t.groups],
            f"S_{t.tag}",
            usage,
            Description=t.note,
            Example=t.example,
        )
        element = None
        for row in t.rows():
            if row.component:
                _add(element, row)
            else:
                element = _add(segment, row)
    return tostring(root, "utf-8", xml_declaration=True)


def _usage(name, un, own):
    return {
        "Name": name,
        "Status_Std": un[0],
        "MaxRep_Std": str(un[1]),
        "Status_Specification": own[0],
        "MaxRep_Specification": str(own[1]),
    }


def _add(parent, row):
    element = SubElement(
        parent,
        f"{'D' if row.un.format else 'C'}_{row.id}",
        Name=row.un.name,
        Description=row.use.remark,
        Status_Std=row.un.status,
        Status_Specification=row.status,
    )
    if row.un.format:
        element.attrib |= {
            "Format_Std": row.un.format,
            "Format_Specification": row.format,
        }
    # This format has no way to give codes by way of example.
    for code, name in {} if row.use.is_sample else row.use.codes.items():
        SubElement(element, "Code", Name=name).text = code
    return element
