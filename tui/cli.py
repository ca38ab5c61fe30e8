"""The command line: which commands there are, in the order that --help lists them."""

import typer

from tui.commands import (
    analyze,
    attach,
    compare,
    exercise,
    export,
    home,
    import_,
    inspect,
    listing,
    monitor,
    record,
    report,
    rig,
    run,
    status,
)

app = typer.Typer(
    help="Measure heat conduction in a lab. With no command, opens the home screen. New here? Try: heatlab demo",
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["--help", "-h"]},
)
app.callback(invoke_without_command=True)(home.home)
app.command()(run.demo)
app.command()(run.run)
app.command()(monitor.monitor)
app.command()(record.record)
app.command()(attach.attach)
app.command()(status.status)
app.command()(status.stop)
app.command(add_help_option=False)(analyze.analyze)
app.command()(inspect.inspect)
app.command("import")(import_.import_file)
app.command()(report.report)
app.command()(export.export)
app.command()(compare.compare)
app.command("list")(listing.list_things)
app.add_typer(rig.app, name="rig")
app.add_typer(exercise.app, name="exercise")
