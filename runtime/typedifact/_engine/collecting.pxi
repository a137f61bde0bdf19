# The segments of a sound message or group; see _rules/levels.py.

from .._syntax.date_formats import plainly_fits


def collect_segments(CompiledLayout shape not None, node, ids, bint meaning):
    cdef Survey collect_segments = Survey()
    collect_segments.ids, collect_segments.meaning, collect_segments.found = ids, meaning, []
    collect_segments.visit(shape, node)
    return collect_segments.found


@cython.final
cdef class Survey:
    cdef object ids  # None for all segments
    cdef bint meaning
    cdef list found
    cdef Py_ssize_t count

    cdef int visit(self, CompiledLayout shape, node) except -1:
        cdef Field field = shape.first
        while field is not None:
            value = get(node, field)
            if field.most == 1 and value is not None:
                self.item(shape.inner(field), field, value)
            elif value is not None and (type(value) is not list or len(<list>value)):
                for item in value:
                    self.item(shape.inner(field), field, item)
            field = field.next
        return 0

    cdef int item(self, CompiledLayout shape, Field field, node) except -1:
        if field.kind == GROUP:
            return self.visit(shape, node)
        if (
            self.ids is None
            or (self.ids and <size_t><PyObject *>node in self.ids)
            or (self.meaning and is_doubtful(shape, node, node))
        ):
            self.found.append((self.count, field.row, node))
        self.count += 1
        return 0


cdef bint is_doubtful(CompiledLayout shape, node, segment) except -1:
    cdef Field field = shape.first
    while field is not None:
        if field.codes is None:
            field.codes = {} if field.kind == COMPOSITE else segment._layout.code_lists[field.member.id]
        value = get(node, field)
        if value is None or field.most > 1:
            if value:
                return True
        elif field.kind == COMPOSITE:
            if is_doubtful(shape.inner(field), value, segment):
                return True
        elif (codes := field.codes) and value not in codes:  # held while Python hashes
            return True
        elif field.is_quantity and not is_plain_number(value):
            return True
        field = field.next
    return shape.is_date and not is_plain_date(shape, node)


cdef bint is_plain_date(CompiledLayout shape, segment) except -1:
    """A DTM is one composite: a qualifier, the value and its format."""
    composite = get(segment, shape.first)
    cdef Field value = shape.inner(shape.first).first.next
    text = None if composite is None else get(composite, value)
    return isinstance(text, str) and plainly_fits(text, get(composite, value.next))


cdef bint is_plain_number(value) except -1:
    if type(value) is not str:
        return False
    cdef Text text = view_of(value)
    return digits_in(text, 0, text.size, u".") or digits_in(text, 0, text.size, u",")
