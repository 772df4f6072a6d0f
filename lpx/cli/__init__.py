"""The command line: one file per command, and all that draws."""
