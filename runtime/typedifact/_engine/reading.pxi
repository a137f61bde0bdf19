# From plain form to objects.

cdef object UNUSUAL = object()

# Codes and small numbers recur, so each is made once and then shared.
cdef list SHORT_TEXTS = [""] * 4096
cdef Tag[4096] SHORT_KEYS
cdef list SMALL_NUMBERS = [None] * 1000


cdef inline str piece(str whole, Text text, Py_ssize_t start, Py_ssize_t end):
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
    cdef Py_ssize_t at, number = 0
    for at in range(start, end):
        number = 10 * number + <Py_ssize_t>char_at(text, at) - ord("0")
    if SMALL_NUMBERS[number] is None:
        SMALL_NUMBERS[number] = Decimal(number)
    return SMALL_NUMBERS[number]


cdef inline Py_ssize_t value_end(Text text, Py_ssize_t at) noexcept:
    while not MARK <= <unsigned int>char_at(text, at) <= COMPONENT:
        at += 1
    return at


@cython.final
cdef class Parser:
    """Reads on from the segment that starts at `at`. `cursor` takes what is unusual."""

    cdef str whole
    cdef Text text
    cdef object cursor
    cdef Py_ssize_t at
    cdef Tag tag
    cdef Py_UCS4 mark

    def __cinit__(self, str whole not None, Py_ssize_t at, Py_UCS4 mark, cursor):
        self.whole, self.at, self.mark, self.cursor = whole, at, mark, cursor
        self.text = view_of(whole)
        self.tag = tag_at(self.text, at)

    def message(self, CompiledLayout shape not None, cls):
        message = self.fill(shape, object.__new__(cls))
        if self.at != self.text.size:
            raise Irregular
        return message

    def group(self, CompiledLayout shape not None):
        return self.fill(shape, blank(shape))

    cdef object fill(self, CompiledLayout shape, node):
        cdef Field field = shape.first
        cdef list items
        while field is not None:
            if self.tag != field.tag:
                if field.required:
                    raise Irregular
                put(node, field, [] if field.most > 1 else None)
            elif field.most == 1:
                put(node, field, self.item(shape.inner(field), field))
            else:
                items = [None]  # before its items: the collector is quickest in that order
                items[0] = self.item(shape.inner(field), field)
                while self.tag == field.tag and len(items) < field.most:
                    items.append(self.item(field.shape, field))
                put(node, field, items)
            field = field.next
        return node

    cdef object item(self, CompiledLayout shape, Field field):
        if field.kind == GROUP:
            return self.fill(shape, blank(shape))
        cdef Py_ssize_t start = self.at
        self.at += 3
        segment = self.values(shape, ELEMENT)
        if segment is UNUSUAL or char_at(self.text, self.at) != SEGMENT:
            self.at = self.whole.index("\x1c", start)
            segment = self.cursor.segment(shape.cls, self.whole[start : self.at])
        self.at += 1
        self.tag = tag_at(self.text, self.at)
        return segment

    cdef object values(self, CompiledLayout shape, Py_UCS4 separator):
        """A segment or a composite. It stops before the first character that is not its own."""
        cdef Field field = shape.first
        cdef bint goes_on = True, is_filled = separator == ELEMENT
        cdef Py_UCS4 c
        node = blank(shape)
        while field is not None:
            if goes_on and (separator == ELEMENT or field is not shape.first):
                goes_on = char_at(self.text, self.at) == separator
                self.at += goes_on
            c = char_at(self.text, self.at) if goes_on else separator
            if c != separator and c != ELEMENT and c != SEGMENT:
                if field.kind == COMPOSITE:
                    value = self.values(shape.inner(field), COMPONENT)
                else:
                    value = self.value(field)
                if value is UNUSUAL:
                    return UNUSUAL
                put(node, field, [value] if field.most > 1 else value)
                is_filled = True
            elif field.required:
                return UNUSUAL
            else:
                put(node, field, [] if field.most > 1 else None)
            field = field.next
        return node if is_filled else UNUSUAL

    cdef inline object value(self, Field field):
        cdef Py_ssize_t start = self.at, end = value_end(self.text, start)
        self.at = end
        if field.kind == DECIMAL:
            return self.number(field, start, end)
        if not suits(field, self.text, start, end):
            return UNUSUAL
        if field.kind == NUMERAL and not digits_in(self.text, start, end, self.mark):
            return self.cursor.numeral(self.whole[start:end])
        return piece(self.whole, self.text, start, end)

    cdef object number(self, Field field, Py_ssize_t start, Py_ssize_t end):
        cdef Py_ssize_t digits = digits_in(self.text, start, end, self.mark)
        cdef Py_ssize_t first = start + (char_at(self.text, start) == u"-")
        if not 0 < digits <= field.longest:
            return UNUSUAL
        if char_at(self.text, first) == u"0" and is_digit(char_at(self.text, first + 1)):
            return self.cursor.number(self.whole[start:end])  # it keeps its zeros
        if digits == end - start <= 3:
            return small_number(self.text, start, end)
        cdef str spelling = self.whole[start:end]
        return Decimal(spelling if self.mark == u"." else spelling.replace(",", "."))
