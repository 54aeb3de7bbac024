"""What the import measured of a study's AIS data, to set beside ratings of data."""

from services.contract.provenance import DatasetUsed
from services.datasets.bundled import BUNDLED
from services.datasets.measured import MeasuredImport, measured_version
from services.datasets.stored import open_dataset
from services.store.tables import DatasetRow
from services.store.workspace import Workspace


def measure_import(workspace: Workspace, used: DatasetUsed) -> MeasuredImport | None:
    """Of the very version that the result used. None if its dataset is no longer kept."""
    # Adding files changes a dataset's checksum, but not its name.
    same = workspace.visible(DatasetRow).where(
        DatasetRow.kind == "ais",
        (DatasetRow.checksum == used.checksum) | (DatasetRow.name == used.name),
    )
    with workspace.database.reading() as session:
        rows = sorted(session.scalars(same), key=lambda row: row.checksum != used.checksum)
    references = [row.id for row in rows] + [
        reference
        for reference, kinds in BUNDLED.items()
        if "ais" in kinds and kinds["ais"].name == used.name
    ]
    for reference in references:
        if measured := measured_version(open_dataset(workspace, reference, "ais"), used.checksum):
            return measured.model_copy(update={"name": used.name})
    return None
