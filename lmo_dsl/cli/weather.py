"""`lmo weather`: show how a metocean record was read."""

from __future__ import annotations

from lmo_dsl.cli.metocean_options import MetoceanFiles, Reading, with_metocean_options
from lmo_dsl.cli.output import (
    OutputOption,
    PlainFormat,
    PlainFormatOption,
    emit_json,
    emit_rich,
    format_for,
    warn,
)


@with_metocean_options
def command(
    files: MetoceanFiles,
    form: PlainFormatOption = None,
    output: OutputOption = None,
    *,
    reading: Reading,
) -> None:
    """Show how a metocean record was read: its columns, units, span, gaps and monthly means."""
    from lmo_dsl.inputs.metocean import read_weather

    form = format_for(form, output, PlainFormat.text)
    weather = read_weather(files, **reading)
    if form is PlainFormat.json:
        emit_json(weather.to_dict(), output)
    else:
        from lmo_dsl.reports.weather import weather_report

        emit_rich(weather_report(weather), output)
    warn(weather.warnings)
