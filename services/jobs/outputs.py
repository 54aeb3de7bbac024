"""One field of a job's result, as JSON, GeoJSON or CSV."""

import json

from models.errors import InputError
from services.analyses.catalogue import find_analysis
from services.errors import NotFoundError
from services.jobs.jobs import job_result_json, job_status
from services.jobs.result_form import media_type_of
from services.reports.parts import as_csv
from services.store.workspace import Workspace


def job_output(workspace: Workspace, job_id: str, name: str, *, csv: bool) -> tuple[str, str]:
    """The text and its media type."""
    result = json.loads(job_result_json(workspace, job_id))
    part = result.get(name)
    if part is None:
        names = ", ".join(key for key, value in result.items() if value is not None)
        raise NotFoundError(f"The result has no output '{name}'. It has: {names}.")
    if not csv:
        return json.dumps(part), media_type_of(part)
    analysis = find_analysis(job_status(workspace, job_id).process_id)
    table = as_csv(analysis.result, name, part)
    if table is None:
        raise InputError(f"{name} is neither a table nor a map, so it has no CSV.", field="f")
    return table, "text/csv"
