# Writes typed objects in plain form.

from cpython.mem cimport PyMem_Free, PyMem_Realloc

from enum import StrEnum

from .._model.message_data import AUTOMATIC

cdef extern from "Python.h":
    int PyUnicode_4BYTE_KIND
    str PyUnicode_FromKindAndData(int kind, const void *data, Py_ssize_t size)
    bint Py_UNICODE_ISPRINTABLE(Py_UCS4 c)


def write(CompiledLayout layout not None, node, fallback):
    """Returns a message or group with SEGMENT after each segment, and how many those are.

    `fallback` writes what the engine cannot, given a class and what should be a segment of it.
    """
    cdef Writer writer = Writer()
    writer.fallback = fallback
    writer.rows(layout, node)
    return writer.result(), writer.count


def write_segment(CompiledLayout layout not None, node):
    """Returns one segment, or None if the engine cannot write it."""
    cdef Writer writer = Writer()
    writer.add_all(layout.tag)
    return writer.result() if writer.values(layout, node, ELEMENT, 1) else None


@cython.final
cdef class Writer:
    """Collects plain form in a buffer that grows."""

    cdef Py_UCS4 *data
    cdef Py_ssize_t size, capacity, count
    cdef object fallback

    def __dealloc__(self):
        PyMem_Free(self.data)

    cdef str result(self):
        return PyUnicode_FromKindAndData(PyUnicode_4BYTE_KIND, self.data, self.size)

    cdef inline int add(self, Py_UCS4 c) except -1:
        if self.size == self.capacity:
            self.grow()
        self.data[self.size] = c
        self.size += 1
        return 0

    cdef int grow(self) except -1:
        cdef Py_ssize_t capacity = 2 * self.capacity + 4096
        cdef void *data = PyMem_Realloc(self.data, capacity * sizeof(Py_UCS4))
        if not data:
            raise MemoryError
        self.data = <Py_UCS4 *>data
        self.capacity = capacity
        return 0

    cdef int add_all(self, str text) except -1:
        cdef Py_UCS4 c
        for c in text:
            self.add(c)
        return 0

    cdef int rows(self, CompiledLayout layout, node) except -1:
        """Writes the rows of a message or group."""
        cdef Field field = layout.first
        if not is_a(node, layout):
            raise Irregular
        while field is not None:
            value = get(node, field)
            if field.max_occurs == 1:
                if value is not None or field.required:
                    self.item(layout.inner(field), field, value)
            elif type(value) is list and field.required <= len(<list>value) <= field.max_occurs:
                for item in <list>value:
                    self.item(layout.inner(field), field, item)
            elif value is not None or field.required:
                raise Irregular
            field = field.next
        return 0

    cdef int item(self, CompiledLayout layout, Field field, node) except -1:
        """Writes one occurrence of a segment or group."""
        if field.kind == GROUP:
            return self.rows(layout, node)
        cdef Py_ssize_t start = self.size
        self.add_all(layout.tag)
        if not self.values(layout, node, ELEMENT, 1):
            self.size = start
            self.add_all(self.fallback(layout.cls, node))
        self.count += 1
        return self.add(SEGMENT)

    cdef bint values(self, CompiledLayout layout, node, Py_UCS4 separator, int pending) except -1:
        """Writes a segment or composite, and says whether it could.

        A separator is written only once a value follows, since none may trail.
        `pending` counts those that wait.
        """
        cdef Field field = layout.first
        cdef Py_ssize_t start = self.size
        if not is_a(node, layout):
            return False
        while field is not None:
            value = get(node, field)
            if field.max_occurs > 1:
                if type(value) is not list or len(<list>value) or field.required:
                    return False
            elif value is not None or field.required:
                while pending:
                    self.add(separator)
                    pending -= 1
                if field.kind == COMPOSITE:
                    if not self.values(layout.inner(field), value, COMPONENT, 0):
                        return False
                elif not self.value(field, value):
                    return False
            pending += 1
            field = field.next
        return self.size > start or separator == ELEMENT

    cdef bint value(self, Field field, value) except -1:
        cdef Py_ssize_t at
        cdef Py_UCS4 c
        if field.kind == DECIMAL:
            if type(value) is not Decimal:
                return False
            value = str(value)
            if field.has_other_type and not suits_other_type(field, view_of(value), 0, len(<str>value), u"."):
                return False
            return self.number(value, u".", field.max_length)
        if type(value) is not str:
            if value is not AUTOMATIC and not isinstance(value, StrEnum):
                return False
            value = str.__str__(value)
        cdef Text text = view_of(value)
        if not suits(field, text, 0, text.size):
            return False
        if field.kind == NUMERAL and (field.has_other_type or u"." in <str>value or u"," in <str>value):
            return self.number(value, u"." if u"." in <str>value else u",", field.max_length)
        for at in range(text.size):
            c = char_at(text, at)
            if not (u" " <= c <= u"~" or Py_UNICODE_ISPRINTABLE(c)):
                return False
            self.add(c)
        return True

    cdef bint number(self, str spelling, Py_UCS4 mark, Py_ssize_t max_length) except -1:
        cdef Text text = view_of(spelling)
        cdef Py_UCS4 c
        if not 0 < digits_in(text, 0, text.size, mark) <= max_length:
            return False
        for c in spelling:
            self.add(<Py_UCS4>MARK if c == mark else c)
        return True
