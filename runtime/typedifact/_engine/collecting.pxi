# Collects the segments of a valid message or group, for _rules/levels.py.

from .._syntax.date_formats import is_surely_valid


def collect_segments(CompiledLayout layout not None, node, ids, bint codes_and_dates):
    """Returns (index, row, segment) for the segments with these `ids`, or for all if None.

    With `codes_and_dates` it adds those whose codes, dates or quantities need a check.
    """
    cdef SegmentCollector collector = SegmentCollector()
    collector.ids = ids
    collector.codes_and_dates = codes_and_dates
    collector.found = []
    collector.visit(layout, node)
    return collector.found


@cython.final
cdef class SegmentCollector:
    cdef object ids  # None for all segments
    cdef bint codes_and_dates
    cdef list found
    cdef Py_ssize_t count

    cdef int visit(self, CompiledLayout layout, node) except -1:
        cdef Field field = layout.first
        while field is not None:
            value = get(node, field)
            if field.max_occurs == 1 and value is not None:
                self.item(layout.inner(field), field, value)
            elif value is not None and (type(value) is not list or len(<list>value)):
                for item in value:
                    self.item(layout.inner(field), field, item)
            field = field.next
        return 0

    cdef int item(self, CompiledLayout layout, Field field, node) except -1:
        if field.kind == GROUP:
            return self.visit(layout, node)
        if (
            self.ids is None
            or (self.ids and <size_t><PyObject *>node in self.ids)
            or (self.codes_and_dates and needs_check(layout, node, node))
        ):
            self.found.append((self.count, field.row, node))
        self.count += 1
        return 0


cdef bint needs_check(CompiledLayout layout, node, segment) except -1:
    """Says whether `node`, which is `segment` or a composite of it, may have a finding."""
    cdef Field field = layout.first
    while field is not None:
        if field.codes is None:
            field.codes = {} if field.kind == COMPOSITE else segment._layout.code_lists[field.member.id]
        value = get(node, field)
        if value is None or field.max_occurs > 1:
            if value:
                return True
        elif field.kind == COMPOSITE:
            if needs_check(layout.inner(field), value, segment):
                return True
        elif (codes := field.codes) and value not in codes:  # held while Python hashes
            return True
        elif field.is_quantity and not is_valid_number(value):
            return True
        field = field.next
    return layout.is_date and not is_valid_date(layout, node)


cdef bint is_valid_date(CompiledLayout layout, segment) except -1:
    """Says whether a DTM surely fits its format. It is one composite: qualifier, value, format."""
    composite = get(segment, layout.first)
    cdef Field value = layout.inner(layout.first).first.next
    text = None if composite is None else get(composite, value)
    return isinstance(text, str) and is_surely_valid(text, get(composite, value.next))


cdef bint is_valid_number(value) except -1:
    if type(value) is not str:
        return False
    cdef Text text = view_of(value)
    return digits_in(text, 0, text.size, u".") or digits_in(text, 0, text.size, u",")
