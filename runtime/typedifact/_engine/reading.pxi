# Reads plain form into typed objects.

cdef object NOT_HANDLED = object()  # the segment must go to its generated function

# Codes and small numbers recur, so each is made once and then shared.
cdef list SHORT_TEXTS = [""] * 4096
cdef Tag[4096] SHORT_KEYS
cdef list SMALL_NUMBERS = [None] * 1000


cdef inline str substring(str whole, Text text, Py_ssize_t start, Py_ssize_t end):
    """Returns whole[start:end], from a hash table if it has up to three characters."""
    cdef Py_ssize_t at
    cdef Tag key = 0
    if end - start > 3:
        return whole[start:end]
    for at in range(start, end):
        key = key << 21 | <Tag>char_at(text, at) + 1
    cdef size_t place = key * 0x9E3779B97F4A7C15ULL >> 52  # the top 12 bits
    if SHORT_KEYS[place] != key:
        SHORT_TEXTS[place] = whole[start:end]
        SHORT_KEYS[place] = key
    return SHORT_TEXTS[place]


cdef object small_number(Text text, Py_ssize_t start, Py_ssize_t end):
    """Returns the shared Decimal for up to three digits."""
    cdef Py_ssize_t at, number = 0
    for at in range(start, end):
        number = 10 * number + <Py_ssize_t>char_at(text, at) - ord("0")
    if SMALL_NUMBERS[number] is None:
        SMALL_NUMBERS[number] = Decimal(number)
    return SMALL_NUMBERS[number]


cdef inline Py_ssize_t value_end(Text text, Py_ssize_t at) noexcept:
    """Returns the index of the next character that plain form reserves."""
    while not MARK <= <unsigned int>char_at(text, at) <= COMPONENT:
        at += 1
    return at


@cython.final
cdef class Parser:
    """Reads on from the segment that starts at `at`. What it cannot handle goes to `cursor`."""

    cdef str whole
    cdef Text text
    cdef object cursor
    cdef Py_ssize_t at
    cdef Tag tag
    cdef Py_UCS4 mark

    def __cinit__(self, str whole not None, Py_ssize_t at, Py_UCS4 mark, cursor):
        self.whole = whole
        self.at = at
        self.mark = mark
        self.cursor = cursor
        self.text = view_of(whole)
        self.tag = tag_at(self.text, at)

    def message(self, CompiledLayout layout not None, cls):
        message = self.fill(layout, object.__new__(cls))
        if self.at != self.text.size:
            raise Irregular
        return message

    def group(self, CompiledLayout layout not None):
        return self.fill(layout, blank(layout))

    def segment(self, CompiledLayout layout not None):
        """Reads one segment whose values are all text, or returns None if it cannot."""
        self.at += 3
        segment = self.values(layout, ELEMENT)
        return None if segment is NOT_HANDLED or self.at != self.text.size else segment

    cdef object fill(self, CompiledLayout layout, node):
        """Reads the rows of a message or group into `node`, and returns it."""
        cdef Field field = layout.first
        cdef list items
        while field is not None:
            if self.tag != field.tag:
                if field.required:
                    raise Irregular
                put(node, field, [] if field.max_occurs > 1 else None)
            elif field.max_occurs == 1:
                put(node, field, self.item(layout.inner(field), field))
            else:
                items = [None]  # made before its items: garbage collection is fastest so
                items[0] = self.item(layout.inner(field), field)
                while self.tag == field.tag and len(items) < field.max_occurs:
                    items.append(self.item(field.layout, field))
                put(node, field, items)
            field = field.next
        return node

    cdef object item(self, CompiledLayout layout, Field field):
        """Reads one occurrence of a segment or group."""
        if field.kind == GROUP:
            return self.fill(layout, blank(layout))
        cdef Py_ssize_t start = self.at
        self.at += 3
        segment = self.values(layout, ELEMENT)
        if segment is NOT_HANDLED or char_at(self.text, self.at) != SEGMENT:
            self.at = self.whole.index("\x1c", start)
            segment = self.cursor.segment(layout.cls, self.whole[start : self.at])
        self.at += 1
        self.tag = tag_at(self.text, self.at)
        return segment

    cdef object values(self, CompiledLayout layout, Py_UCS4 separator):
        """Reads a segment or composite, and stops before the first character not its own."""
        cdef Field field = layout.first
        cdef bint goes_on = True, is_filled = separator == ELEMENT
        cdef Py_UCS4 c
        node = blank(layout)
        while field is not None:
            if goes_on and (separator == ELEMENT or field is not layout.first):
                goes_on = char_at(self.text, self.at) == separator
                self.at += goes_on
            c = char_at(self.text, self.at) if goes_on else separator
            if c != separator and c != ELEMENT and c != SEGMENT:
                if field.kind == COMPOSITE:
                    value = self.values(layout.inner(field), COMPONENT)
                else:
                    value = self.value(field)
                if value is NOT_HANDLED:
                    return NOT_HANDLED
                put(node, field, [value] if field.max_occurs > 1 else value)
                is_filled = True
            elif field.required:
                return NOT_HANDLED
            else:
                put(node, field, [] if field.max_occurs > 1 else None)
            field = field.next
        return node if is_filled else NOT_HANDLED

    cdef inline object value(self, Field field):
        cdef Py_ssize_t start = self.at, end = value_end(self.text, start)
        self.at = end
        if field.has_other_type and not suits_other_type(field, self.text, start, end, self.mark):
            return NOT_HANDLED
        if field.kind == DECIMAL:
            return self.number(field, start, end)
        if not suits(field, self.text, start, end):
            return NOT_HANDLED
        if field.kind == NUMERAL and not digits_in(self.text, start, end, self.mark):
            return self.cursor.numeral(self.whole[start:end])
        return substring(self.whole, self.text, start, end)

    cdef object number(self, Field field, Py_ssize_t start, Py_ssize_t end):
        cdef Py_ssize_t digits = digits_in(self.text, start, end, self.mark)
        cdef Py_ssize_t first = start + (char_at(self.text, start) == u"-")
        if not 0 < digits <= field.max_length:
            return NOT_HANDLED
        if char_at(self.text, first) == u"0" and is_digit(char_at(self.text, first + 1)):
            return self.cursor.number(self.whole[start:end])  # which keeps leading zeros
        if digits == end - start <= 3:
            return small_number(self.text, start, end)
        cdef str spelling = self.whole[start:end]
        return Decimal(spelling if self.mark == u"." else spelling.replace(",", "."))
