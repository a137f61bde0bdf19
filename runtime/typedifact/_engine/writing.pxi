# From objects to plain form.

from cpython.mem cimport PyMem_Free, PyMem_Realloc

from enum import StrEnum

from .._model.message import AUTOMATIC

cdef extern from "Python.h":
    int PyUnicode_4BYTE_KIND
    str PyUnicode_FromKindAndData(int kind, const void *data, Py_ssize_t size)
    bint Py_UNICODE_ISPRINTABLE(Py_UCS4 c)


def write(CompiledLayout shape not None, node, unusual):
    """A message or group, with SEGMENT after each segment, and how many those are.

    `unusual` is given a class and what should be a segment of it, and writes that.
    """
    cdef Writer writer = Writer()
    writer.unusual = unusual
    writer.rows(shape, node)
    return PyUnicode_FromKindAndData(PyUnicode_4BYTE_KIND, writer.data, writer.size), writer.count


@cython.final
cdef class Writer:
    cdef Py_UCS4 *data
    cdef Py_ssize_t size, room, count
    cdef object unusual

    def __dealloc__(self):
        PyMem_Free(self.data)

    cdef inline int add(self, Py_UCS4 c) except -1:
        if self.size == self.room:
            self.grow()
        self.data[self.size] = c
        self.size += 1
        return 0

    cdef int grow(self) except -1:
        cdef Py_ssize_t room = 2 * self.room + 4096
        cdef void *data = PyMem_Realloc(self.data, room * sizeof(Py_UCS4))
        if not data:
            raise MemoryError
        self.data, self.room = <Py_UCS4 *>data, room
        return 0

    cdef int add_all(self, str text) except -1:
        cdef Py_UCS4 c
        for c in text:
            self.add(c)
        return 0

    cdef int rows(self, CompiledLayout shape, node) except -1:
        cdef Field field = shape.first
        if not is_a(node, shape):
            raise Irregular
        while field is not None:
            value = get(node, field)
            if field.most == 1:
                if value is not None or field.required:
                    self.item(shape.inner(field), field, value)
            elif type(value) is list and field.required <= len(<list>value) <= field.most:
                for item in <list>value:
                    self.item(shape.inner(field), field, item)
            elif value is not None or field.required:
                raise Irregular
            field = field.next
        return 0

    cdef int item(self, CompiledLayout shape, Field field, node) except -1:
        if field.kind == GROUP:
            return self.rows(shape, node)
        cdef Py_ssize_t start = self.size
        self.add_all(shape.tag)
        if not self.values(shape, node, ELEMENT, 1):
            self.size = start
            self.add_all(self.unusual(shape.cls, node))
        self.count += 1
        return self.add(SEGMENT)

    cdef bint values(self, CompiledLayout shape, node, Py_UCS4 separator, int owed) except -1:
        """A segment or a composite, unless it is unusual. Separators wait for a value."""
        cdef Field field = shape.first
        cdef Py_ssize_t start = self.size
        if not is_a(node, shape):
            return False
        while field is not None:
            value = get(node, field)
            if field.most > 1:
                if type(value) is not list or len(<list>value) or field.required:
                    return False
            elif value is not None or field.required:
                while owed:
                    self.add(separator)
                    owed -= 1
                if field.kind == COMPOSITE:
                    if not self.values(shape.inner(field), value, COMPONENT, 0):
                        return False
                elif not self.value(field, value):
                    return False
            owed += 1
            field = field.next
        return self.size > start or separator == ELEMENT

    cdef bint value(self, Field field, value) except -1:
        cdef Py_ssize_t at
        cdef Py_UCS4 c
        if field.kind == DECIMAL:
            return type(value) is Decimal and self.number(str(value), u".", field.longest)
        if type(value) is not str:
            if value is not AUTOMATIC and not isinstance(value, StrEnum):
                return False
            value = str.__str__(value)
        cdef Text text = view_of(value)
        if not suits(field, text, 0, text.size):
            return False
        if field.kind == NUMERAL and (u"." in <str>value or u"," in <str>value):
            return self.number(value, u"." if u"." in <str>value else u",", field.longest)
        for at in range(text.size):
            c = char_at(text, at)
            if not (u" " <= c <= u"~" or Py_UNICODE_ISPRINTABLE(c)):
                return False
            self.add(c)
        return True

    cdef bint number(self, str spelling, Py_UCS4 mark, Py_ssize_t longest) except -1:
        cdef Text text = view_of(spelling)
        cdef Py_UCS4 c
        if not 0 < digits_in(text, 0, text.size, mark) <= longest:
            return False
        for c in spelling:
            self.add(<Py_UCS4>MARK if c == mark else c)
        return True
