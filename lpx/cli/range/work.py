"""A worker's part of `lpx range`: prove the optimum, and the ranges of its share of the columns.

Each range is sent as soon as it is proven, so that it survives Ctrl-C and a killed worker.
"""

from lpx.api.ranges.find import Question, Search, UnknownColumn
from lpx.api.ranges.result import RangesResult
from lpx.cli.batch.job import Outcome, Reporter
from lpx.cli.exits import ExitCode, Failure
from lpx.cli.range.request import Request, Share


def work(request: Request, share: Share, reporter: Reporter) -> Outcome:
    def send(news: RangesResult) -> None:
        order = {} if news.proven else {"column_names": news.column_names}
        reporter.known(**news.record(), **order)

    columns = request.columns or None
    question = Question(columns, request.gap, request.curve, share.position, share.total)
    search = Search(question, send, lambda count: reporter.known(solves=count))
    try:
        with reporter.deadline(request.time_limit):
            result = search.run(lambda: request.reading.read(share.source), request.time_limit)
    except UnknownColumn as error:
        raise Failure(str(error), ExitCode.USAGE) from None
    return Outcome(result.record(), ExitCode.LIMIT if result.limit else ExitCode.PROVEN)
