"""The worker: one job a line on its input, one outcome a line on its output. Only here is scipy loaded."""

import gc
import sys
import time
from contextlib import suppress
from pathlib import Path

import msgspec
from msgspec.structs import replace

from core.crashlog import explain
from core.errors import HeatlabError
from core.evaluation.sessions import evaluate, request_table
from core.methods.frame.inputs import Inputs
from core.methods.registry import find_method
from core.recorder.fitting.jobs import Fit, Job, Outcome
from core.results import Analysis, plain_number
from core.session.reader import Session


def perform(job: Job) -> Outcome:
    try:
        if isinstance(job, Fit):
            session = Session(Path(job.session))
            analysis = evaluate(session, job.request)
            return Outcome(analysis, slips=_slips(session, job, analysis))
        from core.report.writing import write_closing_report

        write_closing_report(Path(job.session), Path(job.output))
        return Outcome()
    except Exception as error:  # whatever a fit does, the recording goes on
        return Outcome(problem=explain(error), cause=error.cause if isinstance(error, HeatlabError) else "")


def _slips(session: Session, job: Fit, analysis: Analysis) -> tuple[tuple[str, float], ...]:
    if not (right := analysis.find("textbook", job.own_quantity)):
        return ()
    request, method, found = job.request, find_method(job.request.method), []
    earlier = {each.request.run: each.analysis for each in session.ledger.evaluations()}
    chained = {name: earlier[run] for name, run in request.chain.items() if run in earlier}
    inputs = Inputs(method, request_table(session, request), request.parameters, request.columns, request.run, chained)
    inputs = next((row for row in inputs.rows() if row.run == right.run), inputs)
    for slip in method.slips:
        with suppress(HeatlabError, ArithmeticError, ValueError):
            found.append((slip.hint, float(slip.outcome(right.estimate.value, inputs))))
    return tuple((hint, value) for hint, value in found if abs(value) < float("inf"))


def _serve() -> None:
    answers, sys.stdout = sys.stdout.buffer, sys.stderr  # a library that prints must not spoil an answer
    gc.freeze()
    for line in sys.stdin.buffer:
        job: Job = msgspec.json.decode(line, type=Job)
        if isinstance(job, Fit):
            with suppress(HeatlabError):
                find_method(job.request.method)  # its import is no part of what each fit costs
        began = time.process_time()
        outcome = replace(perform(job), cpu_seconds=time.process_time() - began)
        answers.write(msgspec.json.encode(outcome, enc_hook=plain_number) + b"\n")
        answers.flush()


if __name__ == "__main__":
    _serve()
