"""The entry point: runs a command, and turns whatever goes wrong into a message and an exit status."""

import gc
import os
import sys


def main() -> None:
    # Before numpy loads: its thread pool costs more than it gains on fits this small.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Imports make many objects and no garbage, and looking for it would take a tenth of the start-up.
    gc.set_threshold(50_000)
    from core.errors import InputError
    from tui.cli import app
    from tui.printing import prepare_streams, warn

    prepare_streams()
    try:
        app(prog_name="heatlab")
        sys.stdout.flush()
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        sys.exit(1)
    except Exception as error:
        from core.crashlog import explain

        warn(explain(error), prefix="heatlab: ")
        sys.exit(2 if isinstance(error, InputError) else 1)
