# cython: language_level=3, boundscheck=False, wraparound=False, cdivision=True
"""The MPS tokeniser: header lines as text, and data lines as rows of word codes."""

cimport cython
from libc.stdint cimport int32_t, uint64_t
from libc.string cimport memchr, memcmp, memcpy, memset

from lpx.io.text._words cimport Cursor, Span, Table, Words, is_blank, next_line

cdef extern from *:
    const bint IS_LITTLE_ENDIAN "(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__)"
    const uint64_t EACH_BYTE "UINT64_C(0x0101010101010101)"
    int lowest_bit "__builtin_ctzll"(uint64_t word)

cdef enum:
    FIELDS = 6
    MISFIT = -1  # text that lies outside the fixed layout's fields
    TAB_STOP = 8
    FIRST_COMMENT_FIELD = 2  # a `$` or `*` in an earlier field always starts a name
    CARD_NUMBER_START = 72  # punched cards kept a serial number in columns 73 to 80
    CARD_WIDTH = 80
    BATCH = 64  # words looked up together: more than a processor can have cache misses in flight

# The fixed layout's fields, as half-open column ranges from 0. Fields 3 and 5 hold numbers.
cdef int[FIELDS] FIELD_START = [1, 4, 14, 24, 39, 49]
cdef int[FIELDS] FIELD_END = [3, 12, 22, 36, 47, 61]


cdef struct Record:
    int32_t line
    int32_t count
    int32_t[FIELDS] word


cdef inline Cursor skip_blanks(Cursor at, Cursor end) noexcept:
    while end - at >= 4 and memcmp(at, b"    ", 4) == 0:
        at += 4
    while at < end and is_blank(at[0]):
        at += 1
    return at


cdef inline Cursor skip_word(Cursor at, Cursor end) noexcept:
    cdef uint64_t block, low
    while end - at >= 8 and IS_LITTLE_ENDIAN:
        # The first byte below 0x21, as blanks are, gets the lowest of the bits set in `low`.
        memcpy(&block, at, 8)
        low = (block - 0x21 * EACH_BYTE) & ~block & 0x80 * EACH_BYTE
        if low:
            at += lowest_bit(low) // 8
            break
        at += 8
    while at < end and (at[0] > c' ' or not is_blank(at[0])):
        at += 1
    return at


cdef inline bint starts_comment(Cursor word) noexcept:
    return word[0] == c'$' or word[0] == c'*'


cdef int field_at(Py_ssize_t column) noexcept:
    for field in range(FIELDS):
        if FIELD_START[field] <= column < FIELD_END[field]:
            return field
    return MISFIT


@cython.final
cdef class Scanner:
    cdef readonly Words words
    cdef readonly int32_t line
    cdef Cursor at, line_end
    cdef bint fixed, counts_bytes
    cdef set declared  # the codes of the declared names that start like a comment
    cdef Table table
    # The words that wait for their codes, and the cell of `table` for each.
    cdef Span[BATCH] waiting
    cdef Py_ssize_t[BATCH] waiting_cell
    cdef Py_ssize_t waiting_count

    def __cinit__(self, bytes data not None, str layout not None):
        self.words = Words(data)
        self.fixed = layout != "free"
        self.counts_bytes = layout == "fixed bytes"
        self.declared = set()
        self.line = 1
        self.at = self.words.start
        self.skip_ignored_lines()

    @property
    def position(self):
        return self.at - self.words.start

    def header(self):
        if self.at == self.words.end:
            return None
        text = (<const char*>self.at)[: self.line_end - self.at].decode()
        self.advance()
        return text

    def records(self, int declaring=-1):
        self.table = Table(sizeof(Record) // sizeof(int32_t))
        cdef Record* record
        while self.at < self.words.end and is_blank(self.at[0]):
            record = <Record*>self.table.append()
            memset(record, 0, sizeof(Record))
            record.line = self.line
            if self.fixed:
                self.split_fixed(record, declaring == 0)
            else:
                self.split_free(record)
            if 0 <= declaring < min(record.count, <int>FIELDS) and record.word[declaring]:
                if starts_comment(self.words.spans[record.word[declaring]].start):
                    self.declared.add(record.word[declaring])
            self.advance()
        self.look_up_waiting()
        return self.table.finish()

    cdef int look_up_waiting(self) except -1:
        cdef int32_t[BATCH] codes
        cdef Py_ssize_t k
        self.words.intern_all(self.waiting, self.waiting_count, codes)
        for k in range(self.waiting_count):
            self.table.cells[self.waiting_cell[k]] = codes[k]
        self.waiting_count = 0
        return 0

    cdef void advance(self) noexcept:
        self.leave_line()
        self.skip_ignored_lines()

    cdef inline void leave_line(self) noexcept:
        self.at = self.line_end + (self.line_end < self.words.end)
        self.line = next_line(self.line)

    cdef void skip_ignored_lines(self) noexcept:
        """Move to the start of the next line that is neither blank nor a comment."""
        while self.at < self.words.end:
            self.line_end = <Cursor>memchr(self.at, c'\n', self.words.end - self.at)
            if self.line_end == NULL:
                self.line_end = self.words.end
            if self.at[0] != c'*' and skip_blanks(self.at, self.line_end) < self.line_end:
                return
            self.leave_line()

    cdef inline int add(self, Record* record, Cursor start, Cursor end) except -1:
        """Add a field. False if the rest of the line is to be skipped: a comment, or field 7.

        Only a word that starts with `$` or `*` gets its code at once: it may begin a comment.
        """
        cdef int32_t code
        if starts_comment(start):
            self.look_up_waiting()
            code = self.words.intern(start, end)
            if record.count >= FIRST_COMMENT_FIELD and code not in self.declared:
                return False
            if record.count < FIELDS:
                record.word[record.count] = code
        elif record.count < FIELDS:
            if self.waiting_count == BATCH:
                self.look_up_waiting()
            self.waiting[self.waiting_count] = Span(start, end - start)
            self.waiting_cell[self.waiting_count] = &record.word[record.count] - self.table.cells
            self.waiting_count += 1
        record.count += 1
        return record.count <= FIELDS

    cdef int split_free(self, Record* record) except -1:
        cdef Cursor start = skip_blanks(self.at, self.line_end), end
        while start < self.line_end:
            end = skip_word(start, self.line_end)
            if not self.add(record, start, end):
                break
            start = skip_blanks(end, self.line_end)
        return 0

    cdef int split_fixed(self, Record* record, bint needs_first_name) except -1:
        """Split a line by column. A name must end within its field; a number may run past it.

        With `needs_first_name`, a blank first name field is a word of code 0.
        """
        cdef Cursor start = skip_blanks(self.at, self.line_end), end
        cdef Py_ssize_t column = self.column_after(0, self.at, start)
        cdef int field
        cdef bint is_name
        record.count = needs_first_name and field_at(column) == 2
        while start < self.line_end and not self.is_card_number(start, column):
            field = field_at(column)
            is_name = field != MISFIT and field != 3 and field != 5
            end = self.end_of_name(start, column, FIELD_END[field] if is_name else 0)
            column = self.column_after(column, start, end)
            if not self.add(record, start, end):
                break
            if field == MISFIT or (is_name and column > FIELD_END[field]):
                record.count = MISFIT
                break
            start = skip_blanks(end, self.line_end)
            column = self.column_after(column, end, start)
        return 0

    cdef Cursor end_of_name(self, Cursor start, Py_ssize_t column, int field_end) noexcept:
        """The end of a name that may hold blanks: all words that start before `field_end`."""
        cdef Cursor end, following
        while True:
            end = skip_word(start, self.line_end)
            following = skip_blanks(end, self.line_end)
            column = self.column_after(column, start, following)
            if following == self.line_end or column >= field_end:
                return end
            start = following

    cdef bint is_card_number(self, Cursor start, Py_ssize_t column) noexcept:
        if column < CARD_NUMBER_START:
            return False
        cdef Cursor end = skip_word(start, self.line_end)
        return (
            column + (end - start) <= CARD_WIDTH
            and skip_blanks(end, self.line_end) == self.line_end
        )

    cdef Py_ssize_t column_after(self, Py_ssize_t column, Cursor at, Cursor end) noexcept:
        while at < end:
            if at[0] == c'\t':
                column += TAB_STOP - column % TAB_STOP
            elif self.counts_bytes or at[0] & 0xC0 != 0x80:
                column += 1
            at += 1
        return column
