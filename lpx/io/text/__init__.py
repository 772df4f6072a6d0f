"""What the MPS and LP readers share, from a file's bytes to its names and numbers.

The tokenisers intern each word (a name, a number or an operator): equal words get the same integer,
its *code*. The readers then work on NumPy arrays of codes, a whole section at a time.

    source              loading and decompression, within the size limit
    decoding            any common encoding to UTF-8, with `_line_ends`
    typography          non-breaking spaces, Unicode minus signs and the like
    document            the decoded text, with its line numbers, errors and warnings
    _words              the table that interns words
    arrays              operations on arrays of codes
    values              codes to rationals, with the fast path `_numbers`; what counts as infinite
    bounds              the columns' bounds while they are being read
    garbled_names       warnings about names that an encoding has damaged
"""
