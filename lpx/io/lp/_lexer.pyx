# cython: language_level=3, boundscheck=False, wraparound=False, cdivision=True
"""The LP tokeniser. It never fails: a malformed number is one token, for the reader to refuse."""

cimport cython
from libc.stdint cimport int32_t
from libc.string cimport memchr

from lpx.io.text._words cimport Cursor, Table, Words, is_blank, is_digit, next_line

# A chunk is a run of text without blanks or comments. Within it, operators and colons end a word.
cdef bint[256] ENDS_CHUNK, ENDS_WORD, ENDS_LABEL
for _byte in range(256):
    ENDS_CHUNK[_byte] = _byte in b" \t\f\v\n\\"
    ENDS_LABEL[_byte] = ENDS_CHUNK[_byte] or _byte == c':'
    ENDS_WORD[_byte] = ENDS_LABEL[_byte] or _byte in b"+-*^<>="


cdef inline Cursor skip_word(Cursor at, Cursor end) noexcept:
    while at < end and not ENDS_WORD[at[0]]:
        at += 1
    return at


cdef Cursor skip_brackets(Cursor at, Cursor end) noexcept:
    """The `]` that matches the `[` at the start, or else the end of the chunk."""
    cdef Py_ssize_t depth = 0
    while at < end and not ENDS_CHUNK[at[0]]:
        depth += (at[0] == c'[') - (at[0] == c']')
        if depth == 0:
            break
        at += 1
    return at


cdef inline Cursor skip_digits(Cursor at, Cursor end) noexcept:
    while at < end and is_digit(at[0]):
        at += 1
    return at


cdef inline bint has_digit(Cursor at, Cursor end) noexcept:
    return at < end and is_digit(at[0])


cdef Cursor skip_exponent(Cursor at, Cursor end) noexcept:
    if end - at < 2 or at[0] not in b"eE":
        return at
    cdef Cursor digits = at + 1 + (at[1] in b"+-")
    return skip_digits(digits, end) if has_digit(digits, end) else at


cdef Cursor skip_number(Cursor start, Cursor end) noexcept:
    """The end of the longest number, or of the whole word if it is malformed, like 1.2.3 or 7,5."""
    cdef Cursor at = skip_digits(start, end)
    if at < end and at[0] == c'/' and has_digit(at + 1, end):
        at = skip_digits(at + 1, end)
    elif at < end and at[0] == c'.' and (at > start or has_digit(at + 1, end)):
        at = skip_digits(at + 1, end)
    at = skip_exponent(at, end)
    if at < end and (at[0] in b".,/%" or (at[0] in b"_'" and has_digit(at + 1, end))):
        return skip_word(at, end)
    return at


cdef bint is_infinity(Cursor start, Cursor end) noexcept:
    cdef const char* word = b"infinity"
    if end - start != 3 and end - start != 8:
        return False
    for k in range(end - start):
        if start[k] | 0x20 != word[k]:
            return False
    return True


@cython.final
cdef class Lexer:
    cdef Words words
    cdef Table tokens
    cdef Cursor at, end
    cdef int32_t line, last_token_line, last_block_line
    cdef Cursor name_end
    cdef bint operators_end_names, follows_name
    # From the last bracket that was left open to the end of its chunk, which is searched only once.
    cdef Cursor unclosed_from, unclosed_end
    cdef list lines_after_comment, hyphens
    cdef Py_ssize_t spaced_signs, unspaced_signs

    def __cinit__(self, Words words not None, bint operators_end_names):
        self.words = words
        self.at = self.unclosed_from = self.unclosed_end = words.start
        self.end = words.end
        self.operators_end_names = operators_end_names
        self.tokens = Table(sizeof(Token) // sizeof(int32_t))
        self.line = 1
        self.lines_after_comment, self.hyphens = [], []

    cdef int run(self) except -1:
        cdef unsigned char byte
        while self.at < self.end:
            byte = self.at[0]
            if is_blank(byte):
                self.at += 1
            elif byte == c'\n':
                self.at += 1
                self.line = next_line(self.line)
            elif byte == c'\\':
                self.skip_comment()
            elif self.reads_label():
                pass
            elif ENDS_WORD[byte] or byte == c'[':
                self.read_operator()
            else:
                self.read_word()
        return 0

    cdef int emit(self, Kind kind, int32_t code) except -1:
        (<Token*>self.tokens.append())[0] = Token(self.line, kind, code)
        self.last_token_line, self.follows_name = self.line, kind == NAME
        if self.last_block_line == self.line:
            self.lines_after_comment.append(self.line)
            self.last_block_line = 0
        return 0

    cdef void skip_comment(self) noexcept:
        cdef Cursor close = NULL
        if self.end - self.at > 2 and self.at[1] == c'*':
            close = <Cursor>memchr(self.at + 2, c'\\', self.end - self.at - 2)
        if close == NULL or close == self.at + 2 or (close - 1)[0] != c'*':
            close = <Cursor>memchr(self.at, c'\n', self.end - self.at)
            self.at = self.end if close == NULL else close
            return
        while self.at <= close:
            if self.at[0] == c'\n':
                self.line = next_line(self.line)
            self.at += 1
        self.last_block_line = self.line

    cdef inline bint takes(self, unsigned char byte) noexcept:
        if self.at < self.end and self.at[0] == byte:
            self.at += 1
            return True
        return False

    cdef int read_operator(self) except -1:
        cdef Cursor start = self.at
        cdef Kind kind = self.take_operator()
        if (kind == PLUS or kind == MINUS) and self.at < self.end:
            self.count_sign(start, kind)
        return self.emit(kind, self.words.intern(start, self.at))

    cdef inline int count_sign(self, Cursor sign, Kind kind) except -1:
        if sign != self.name_end:
            self.spaced_signs += self.follows_name or is_blank(sign[1])
        elif kind == MINUS and not ENDS_WORD[sign[1]] and (sign - 1)[0] not in b")]":
            self.hyphens.append(self.tokens.rows)
        else:
            self.unspaced_signs += 1
        return 0

    cdef Kind take_operator(self) noexcept:
        if self.takes(c'+'):
            return PLUS
        if self.takes(c'-'):
            return ARROW if self.takes(c'>') else MINUS
        if self.takes(c'<'):
            self.takes(c'=')
            return AT_MOST
        if self.takes(c'>'):
            self.takes(c'=')
            return AT_LEAST
        if self.takes(c'='):
            if self.takes(c'='):
                return EQUAL
            return AT_MOST if self.takes(c'<') else AT_LEAST if self.takes(c'>') else EQUAL
        if self.takes(c'*'):
            return TIMES
        if self.takes(c':'):
            return COLON
        self.at += 1
        return SQUARE

    cdef Cursor skip_name(self, Cursor at, const bint* ends) noexcept:
        """The end of a name. Nothing but a blank ends it inside square brackets, if they close."""
        cdef Cursor close
        while at < self.end and not ends[at[0]]:
            if at[0] == c'[' and not self.unclosed_from <= at < self.unclosed_end:
                close = skip_brackets(at, self.end)
                if close < self.end and close[0] == c']':
                    at = close
                else:
                    self.unclosed_from, self.unclosed_end = at, close
            at += 1
        return at

    cdef bint reads_label(self) except -1:
        """Read a label, if one starts here.

        It may hold operators if it starts a chunk, and start with anything if it starts a line.
        """
        cdef Cursor start = self.at, end, colon
        cdef bint starts_line = self.last_token_line != self.line
        if not starts_line and (ENDS_WORD[start[0]] or is_digit(start[0]) or start[0] in b".["):
            return False
        cdef bint starts_chunk = starts_line or is_blank((start - 1)[0])
        end = self.skip_name(start, &ENDS_LABEL[0] if starts_chunk else &ENDS_WORD[0])
        colon = end
        while colon < self.end and is_blank(colon[0]):
            colon += 1
        if end == start or colon == self.end or colon[0] != c':':
            return False
        self.at = colon + 1
        self.emit(LABEL, self.words.intern(start, end))
        return True

    cdef int read_word(self) except -1:
        cdef Cursor start = self.at
        if is_digit(start[0]) or start[0] == c'.':
            self.at = skip_number(start, self.end)
            if self.operators_end_names or self.at == self.end or ENDS_LABEL[self.at[0]]:
                return self.emit(NUMBER, self.words.intern(start, self.at))
        cdef const bint* ends = &ENDS_WORD[0] if self.operators_end_names else &ENDS_LABEL[0]
        self.at = self.name_end = self.skip_name(start, ends)
        cdef Kind kind = NUMBER if is_infinity(start, self.at) else NAME
        return self.emit(kind, self.words.intern(start, self.at))


def tokenise(Words words not None, bint operators_end_names=True):
    cdef Lexer lexer = Lexer(words, operators_end_names)
    lexer.run()
    hyphens = lexer.hyphens if lexer.spaced_signs > lexer.unspaced_signs else []
    return lexer.tokens.finish(), lexer.lines_after_comment, hyphens
