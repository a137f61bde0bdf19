# Holds the layouts in a form that C can walk, and the helpers that the other files share.
# Cython checks every index but in `char_at`, `slot_in` and the writer's `add`, which each
# make their own check.

cimport cython
from cpython.object cimport PyObject, PyTypeObject
from cpython.ref cimport Py_INCREF

from decimal import Decimal as _Decimal
from sys import intern
from types import MemberDescriptorType

from .._model.dates import DateSegment
from .._model.layout import Part
from .._syntax.plain import Irregular

cdef extern from "structmember.h":
    int T_OBJECT_EX
    ctypedef struct PyMemberDef:
        int type
        Py_ssize_t offset
    ctypedef struct PyMemberDescrObject:
        PyMemberDef *d_member
    object PyType_GenericAlloc(PyTypeObject *cls, Py_ssize_t items)

cdef extern from "Python.h":
    int PyUnicode_KIND(str text)
    void *PyUnicode_DATA(str text)
    Py_UCS4 PyUnicode_READ(int kind, void *data, Py_ssize_t at)

cdef object Decimal = _Decimal

cdef enum:  # as in _syntax/plain.py
    MARK = 0x1A
    SEGMENT = 0x1C
    ELEMENT = 0x1D
    COMPONENT = 0x1F

cdef enum FieldKind:
    TEXT, NUMERAL, LETTERS, DIGITS, DECIMAL, COMPOSITE, ONE_SEGMENT, GROUP

ctypedef unsigned long long Tag  # three characters of 21 bits

cdef struct Text:  # a view of a str, which somebody else keeps alive
    int kind
    void *data
    Py_ssize_t size


cdef inline Text view_of(str text):
    return Text(size=len(text), kind=PyUnicode_KIND(text), data=PyUnicode_DATA(text))


cdef inline Py_UCS4 char_at(Text text, Py_ssize_t at) noexcept:
    """Returns a character, or beyond the text SEGMENT, which ends every scan."""
    if <size_t>at >= <size_t>text.size:
        return SEGMENT
    return PyUnicode_READ(text.kind, text.data, at)


@cython.final
cdef class Field:
    """Describes a member of a layout. Those of one class are chained by `next`."""

    cdef Field next
    cdef str name
    cdef object owner, member, row
    cdef Py_ssize_t offset  # of its slot in the owner's instances; 0 if it has none
    cdef FieldKind kind
    cdef bint required, is_quantity
    cdef bint has_other_type  # a Decimal in the format of a text, or the reverse
    cdef Py_ssize_t max_occurs, min_length, max_length
    cdef Tag tag
    cdef CompiledLayout layout  # None until it is needed: a file uses few rows of its table
    cdef dict codes


@cython.final
cdef class CompiledLayout:
    """Describes a generated class. A message or group comes with the rows of its table."""

    cdef object cls
    cdef Field first
    cdef str tag
    cdef bint is_slotted, is_date
    cdef dict known

    def __cinit__(self, source, rows, dict known not None):
        """Compiles the Layout `source`. `known` has those that were compiled so far, by class."""
        cdef Field field
        self.cls = source.owner
        self.tag = source.id
        self.known = known
        self.is_date = issubclass(self.cls, DateSegment)
        self.is_slotted = not self.cls.__dictoffset__
        for index, member in reversed(list(enumerate(source.members))):
            field = Field()
            field.name = intern(member.attr)
            field.owner = self.cls
            field.member = member
            field.required = member.required
            field.max_occurs = min(member.max, 1 << 30)
            field.offset = slot_offset(self.cls, field.name) if self.is_slotted else 0
            if rows:
                field.row = rows[index]
                field.kind = GROUP if field.row.children else ONE_SEGMENT
                trigger = field.row.tag
                field.tag = tag_at(view_of(trigger), 0)
            elif isinstance(member, Part):
                field.kind = COMPOSITE
            else:
                field.kind = kind_of(member)
                field.max_length = min(member.length, 1 << 30)
                field.is_quantity = member.is_numeral and member.id == "6060"
                field.has_other_type = bool(member.type_from)
                field.min_length = field.max_length if member.fixed else 1
            field.next = self.first
            self.first = field

    cdef inline CompiledLayout inner(self, Field field):
        """Returns the layout of the composite, segment or group that a field holds."""
        if field.layout is None:
            field.layout = self.make(field)
        return field.layout

    cdef CompiledLayout make(self, Field field):
        cls = field.member.cls
        if cls not in self.known:
            rows = field.row.children if field.kind == GROUP else None
            self.known[cls] = CompiledLayout(cls._layout, rows, self.known)
        return self.known[cls]


cdef FieldKind kind_of(value):
    if value.is_decimal:
        return DECIMAL
    if value.is_numeral:
        return NUMERAL
    return DIGITS if value.kind == "n" else LETTERS if value.kind == "a" else TEXT


cdef Py_ssize_t slot_offset(type cls, str name) except -1:
    """Returns where instances hold an attribute, or 0 unless it is a slot of this very class."""
    slot = getattr(cls, name, None)
    if type(slot) is not MemberDescriptorType or slot.__objclass__ is not cls:
        return 0
    cdef PyMemberDef *member = (<PyMemberDescrObject *><PyObject *>slot).d_member
    return member.offset if member.type == T_OBJECT_EX else 0


cdef inline Tag tag_at(Text text, Py_ssize_t at) noexcept:
    """Returns the three characters at `at`, packed into one number."""
    return <Tag>char_at(text, at) << 42 | <Tag>char_at(text, at + 1) << 21 | <Tag>char_at(text, at + 2)


cdef inline object blank(CompiledLayout layout):
    """Returns an instance with no field set."""
    if layout.is_slotted:
        return PyType_GenericAlloc(<PyTypeObject *>layout.cls, 0)
    return object.__new__(layout.cls)


cdef inline PyObject **slot_in(node, Field field) noexcept:
    """Returns a field's slot, or NULL unless the node is of the class that gave the offset."""
    if field.offset and type(node) is field.owner:
        return <PyObject **>(<char *><PyObject *>node + field.offset)
    return NULL


cdef inline object get(node, Field field):
    cdef PyObject **slot = slot_in(node, field)
    return <object>slot[0] if slot and slot[0] else getattr(node, field.name)


cdef inline int put(node, Field field, value) except -1:
    cdef PyObject **slot = slot_in(node, field)
    if slot and not slot[0]:
        Py_INCREF(value)
        slot[0] = <PyObject *>value
    else:
        setattr(node, field.name, value)
    return 0


cdef inline bint is_a(node, CompiledLayout layout) except -1:
    return type(node) is layout.cls or isinstance(node, layout.cls)


cdef inline bint is_digit(Py_UCS4 c) noexcept:
    return u"0" <= c <= u"9"


cdef inline bint suits(Field field, Text text, Py_ssize_t start, Py_ssize_t end) except -1:
    """Says whether a value that is no `n..n` has the length and characters of its format."""
    cdef Py_ssize_t at
    if not field.min_length <= end - start <= field.max_length:
        return False
    if field.kind == LETTERS or field.kind == DIGITS:
        for at in range(start, end):
            if is_digit(char_at(text, at)) != (field.kind == DIGITS):
                return False
    return True


cdef Py_ssize_t digits_in(Text text, Py_ssize_t start, Py_ssize_t end, Py_UCS4 mark) noexcept:
    """Counts the digits of `-?digits(mark digits)?`, and returns 0 for any other text."""
    cdef Py_ssize_t at, marks = 0
    start += start < end and char_at(text, start) == u"-"
    for at in range(start, end):
        if not is_digit(char_at(text, at)):
            if char_at(text, at) != mark or marks or at == start or at == end - 1:
                return 0
            marks = 1
    return end - start - marks


cdef bint suits_other_type(Field field, Text text, Py_ssize_t start, Py_ssize_t end, Py_UCS4 mark) except -1:
    """Says whether a value is a number, and also has the length of a text in its format."""
    cdef Py_ssize_t digits = digits_in(text, start, end, mark)
    return digits >= field.min_length and end - start <= field.max_length
