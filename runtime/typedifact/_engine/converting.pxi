# Converts between wire text and plain form, as _syntax/dialect.py does.
# The buffers are written through a pointer, so each is made for the longest result.

cdef enum:  # what a character of wire text may be, beside itself or a separator
    UNUSUAL = -1
    DROPPED = -2
    RELEASE = -3


@cython.final
cdef class Converter:
    """Converts ordinary text of one dialect, and returns None for any other."""

    cdef int[256] plain_of, wire_of
    cdef bint[256] is_special
    cdef int release

    def __cinit__(self, dict separators not None, str release, str special, str dropped):
        """`separators` maps the control characters of plain form to characters of one byte."""
        cdef int c
        for c in range(256):
            self.plain_of[c] = self.wire_of[c] = UNUSUAL if MARK <= c <= COMPONENT else c
        for plain, wire in separators.items():
            self.wire_of[<unsigned char>ord(plain)] = ord(wire)
            if ord(plain) != MARK:
                self.plain_of[<unsigned char>ord(wire)] = ord(plain)
        for wire in dropped:
            self.plain_of[<unsigned char>ord(wire)] = DROPPED
        for wire in special:
            self.is_special[<unsigned char>ord(wire)] = not MARK <= ord(wire) <= COMPONENT
        self.release = ord(release) if release else UNUSUAL
        if release:
            self.plain_of[<unsigned char>self.release] = RELEASE

    def to_plain(self, str wire not None):
        """Converts text that has no padding, no reserved character and no needless release."""
        cdef Text text = view_of(wire)
        if text.kind != 1:
            return None
        cdef bytearray buffer = bytearray(text.size + 1)
        cdef unsigned char *out = buffer
        cdef Py_ssize_t at = 0, size = 1
        cdef int c, before = SEGMENT
        out[0] = SEGMENT
        while at < text.size:
            c = self.plain_of[<unsigned char>char_at(text, at)]
            at += 1
            if c < 0:
                if c == DROPPED:
                    continue
                if c == UNUSUAL or not self.is_special[<unsigned char>char_at(text, at)]:
                    return None
                c = char_at(text, at)
                at += 1
            if before == SEGMENT and not ord("A") <= c <= ord("Z"):
                return None
            out[size] = before = c
            size += 1
        return (<char *>out)[:size].decode("latin-1")

    def to_wire(self, str plain not None, str line_end not None):
        """Converts text that has no escape, and needs only the separators that there are."""
        cdef Text text = view_of(plain), ending = view_of(line_end)
        if text.kind != 1:
            return None
        cdef bytearray buffer = bytearray(text.size * (2 + ending.size))
        cdef unsigned char *out = buffer
        cdef Py_ssize_t at, index, size = 0
        cdef unsigned char c
        for at in range(text.size):
            c = <unsigned char>char_at(text, at)
            if self.is_special[c]:
                if self.release == UNUSUAL:
                    return None
                out[size] = self.release
                size += 1
            elif self.wire_of[c] == UNUSUAL:
                return None
            out[size] = self.wire_of[c]
            size += 1
            if c == SEGMENT:
                for index in range(ending.size):
                    out[size] = char_at(ending, index)
                    size += 1
        return (<char *>out)[:size].decode("latin-1")
