def with_line_feeds(text: bytes) -> bytes:
    """The text with a line feed in place of each CR LF and each lone CR."""
