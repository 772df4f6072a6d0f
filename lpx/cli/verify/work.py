"""A worker's part of `lpx verify`: read both files, and judge a proof or audit an answer."""

from lpx.api.result import model_record
from lpx.certificate import ProofError
from lpx.cli.batch.job import Job, Outcome, Record, Reporter
from lpx.cli.exits import ExitCode
from lpx.cli.sources import Source
from lpx.cli.verify.audit import audit
from lpx.cli.verify.claims import judge
from lpx.cli.verify.request import Request
from lpx.core import clock
from lpx.core.model import Model
from lpx.io.answers.reader import Answer, read_answer
from lpx.io.errors import FileError
from lpx.io.solution_csv import csv_content, is_csv
from lpx.io.solution_json import Claim, claim_of, json_content
from lpx.io.text.decoding import decode


def work(request: Request, job: Job, reporter: Reporter) -> Outcome:
    model = request.reading.read(job.source)
    common: Record = {field: model_record(model)[field] for field in ("sense", "relaxed")}
    reporter.known(**common)
    common["warnings"] = list(model.warnings)
    label, text = request.solution.label, _text(request.solution)
    try:
        stated = _read(text, label, model)
    except ProofError as error:
        return Outcome(common | {"reason": str(error)}, ExitCode.REJECTED)
    if isinstance(stated, Answer):
        return audit(model, stated, request, reporter, common)
    # Checking a proof has no time limit. Checking a repair or ranges takes solves, which do.
    takes_solves = stated.fields.get("repair") or stated.fields.get("sensitivity")
    limit = request.time_limit if takes_solves else None
    with reporter.deadline(limit), clock.time_limit(limit):
        return judge(model, stated, label, common)


def _read(text: str, label: str, model: Model) -> Claim | Answer:
    if is_csv(text):
        return claim_of(csv_content(text, label), label, model)
    if label.lower().endswith(".json") or text.lstrip().startswith(("{", "[")):
        return claim_of(json_content(text, label), label, model)
    return read_answer(text, label, model)


def _text(source: Source) -> str:
    content = source.unpacked()
    try:
        return decode(content, source.label).decode()
    except FileError:
        raise FileError(
            source.label, "this is no solution file: it is empty, or not text"
        ) from None
