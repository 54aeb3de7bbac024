"""The datasets that every installation has, by reference and kind."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from models.traffic.gulf_of_finland import NAME
from services.ais.sample import write_sample
from services.contract.dataset import DatasetKind
from services.datasets import gulf_of_finland as gulf
from services.files.sources import SourceFile


@dataclass(frozen=True)
class BundledDataset:
    name: str
    write: Callable[[Path], list[SourceFile]]  # generates the source files into a folder


BUNDLED: dict[str, dict[DatasetKind, BundledDataset]] = {
    "sample": {"ais": BundledDataset("Made-up sample traffic", write_sample)},
    gulf.GULF_REFERENCE: {
        "ais": BundledDataset(NAME, gulf.write_tracks),
        "area": BundledDataset("Illustrative sectors of the gulf", gulf.write_sectors),
        "traffic": BundledDataset(NAME, gulf.write_routes),
    },
}
