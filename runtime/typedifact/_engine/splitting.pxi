# Splits plain form into untyped segments.

from .._syntax.raw import RawSegment

cdef list RAW_FIELDS = [
    raw_field(name) for name in ("tag", "elements", "repeats", "nesting", "data", "findings")
]


cdef Field raw_field(str name):
    cdef Field field = Field()
    field.name = name
    field.owner = RawSegment
    field.offset = slot_offset(RawSegment, name)
    return field


def raw_segments(str whole not None, Py_ssize_t at, Py_ssize_t end, fallback):
    """Yields the segments from `at` to `end`. `fallback` makes those that `raw_segment` cannot."""
    cdef Py_ssize_t start
    while at <= end:
        start = at
        segment = raw_segment(whole, start, &at)
        if segment is None:
            at = whole.index("\x1c", start)
            segment = fallback(whole[start:at])
        yield segment
        at += 1


cdef object raw_segment(str whole, Py_ssize_t start, Py_ssize_t *end):
    """Splits one segment and sets `end`, or returns None if splitting is not enough.

    That is so at an escape, a repeat, a nesting counter or a trailing separator.
    """
    cdef Text text = view_of(whole)
    cdef Py_ssize_t at = value_end(text, start)
    cdef list elements = [], components = None
    cdef Py_UCS4 before
    tag = substring(whole, text, start, at)
    while char_at(text, at) != SEGMENT:
        before = char_at(text, at)
        start = at + 1
        at = value_end(text, start)
        if before == ELEMENT:
            components = []
            elements.append(components)
        elif before != COMPONENT or components is None:
            return None
        if at > start or char_at(text, at) == COMPONENT:
            components.append(substring(whole, text, start, at))
        elif before == COMPONENT or char_at(text, at) == SEGMENT:
            return None  # a separator trails
    end[0] = at
    segment = PyType_GenericAlloc(<PyTypeObject *>(<Field>RAW_FIELDS[0]).owner, 0)
    put(segment, RAW_FIELDS[0], tag)
    put(segment, RAW_FIELDS[1], elements)
    put(segment, RAW_FIELDS[2], {})
    put(segment, RAW_FIELDS[3], [])
    put(segment, RAW_FIELDS[4], None)
    put(segment, RAW_FIELDS[5], [])
    return segment
