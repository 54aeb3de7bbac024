"""searisk scheduler."""


def scheduler() -> None:
    """Start scheduled runs, send callbacks and do the other periodic duties."""
    from migrations.schema import prepare_installation
    from services.logs import log_to_stderr
    from services.settings import read_settings
    from services.store.workspace import Workspace
    from worker.scheduler import run_scheduler

    log_to_stderr()
    workspace = Workspace.open(read_settings())
    prepare_installation(workspace)
    run_scheduler(workspace)
