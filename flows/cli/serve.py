"""fxtail serve"""

from typing import Annotated

from cyclopts import Parameter, validators

from flows.cli import options


def serve(
    *sources: str,
    cron: Annotated[
        str | None, Parameter(help="Default: 15 16 * * 1-5, in Frankfurt time.")
    ] = None,
    port: Annotated[
        int,
        Parameter(
            help="For Prefect's server and UI. Default: 4200.",
            validator=validators.Number(gte=0, lte=65535),
        ),
    ] = 4200,
    warehouse: options.Warehouse = None,
    config: options.Config = None,
) -> int:
    """Run every working day after the ECB publishes, until stopped.

    Example: `fxtail serve --config /srv/risk/fxtail.toml`

    Parameters
    ----------
    sources
        As for run. Default: those in the settings, or ecb.
    """
    from flows.schedule import serve_schedule

    serve_schedule(
        config, {"sources": list(sources), "warehouse": warehouse, "schedule": {"cron": cron}}, port
    )
    return 0
