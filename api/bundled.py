"""The datasets that come with searisk."""

from fastapi import APIRouter
from pydantic import BaseModel, Field

from services.contract.dataset import DatasetKind
from services.datasets.bundled import BUNDLED

router = APIRouter(tags=["Datasets"])


class Bundled(BaseModel):
    id: str = Field(description="What an input gives in place of a dataset's id.")
    kind: DatasetKind
    name: str


class BundledList(BaseModel):
    datasets: list[Bundled]


@router.get("/bundled-datasets")
def list_bundled_datasets() -> BundledList:
    """Made-up data that every installation has."""
    return BundledList(
        datasets=[
            Bundled(id=reference, kind=kind, name=dataset.name)
            for reference, kinds in BUNDLED.items()
            for kind, dataset in kinds.items()
        ]
    )
