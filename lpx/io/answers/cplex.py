"""CPLEX's XML layout. Of a pool of solutions the first is read, which is the incumbent."""

import re
from xml.parsers import expat

from lpx.io.answers.listing import Entry, Listing, SolutionFile, statuses_in

_OPENING = re.compile(r"\s*(?:<\?xml[^>]*>\s*)?<CPLEXSolutions?\b")


def read_cplex(file: SolutionFile) -> Listing | None:
    """The opening leaves no room for a DOCTYPE, so the file cannot define entities."""
    if not _OPENING.match(file.text):
        return None
    parser = expat.ParserCreate()
    headers: list[tuple[int, dict[str, str]]] = []
    entries = []

    def start(tag: str, attributes: dict[str, str]) -> None:
        line = parser.CurrentLineNumber
        if tag == "header":
            headers.append((line, attributes))
        elif tag == "variable" and len(headers) <= 1:
            if not {"name", "value"} <= attributes.keys():
                raise file.error(line, "expected a variable with a name and a value")
            entries.append(Entry(line, attributes["name"], attributes["value"]))

    parser.StartElementHandler = start
    try:
        parser.Parse(file.text, True)
    except expat.ExpatError as error:
        raise file.error(error.lineno, f"not valid XML: {expat.ErrorString(error.code)}") from None
    line, header = headers[0] if headers else (0, {})
    status = header.get("solutionStatusString", "")
    # "optimal with unscaled infeasibilities" comes with a point.
    if "optimal" not in status and (statuses := statuses_in(status)):
        return Listing(statuses=statuses)
    return Listing(
        entries, (line, header["objectiveValue"]) if "objectiveValue" in header else None
    )
