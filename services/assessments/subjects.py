"""What a record is about, and whether a judgement fits it."""

import json
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from sqlalchemy.orm import Session

from models.errors import InputError
from models.evidence.scheme import Scheme
from models.networks.network import Network
from models.parameters import GULF_OF_FINLAND
from services.assessments.consequence_classes import ConsequenceClass, consequence_classes
from services.assessments.measured import measure_import
from services.assessments.records import Judgement, Subject
from services.contract.provenance import DatasetUsed
from services.datasets.bundled import BUNDLED
from services.datasets.gulf_of_finland import GULF_REFERENCE
from services.datasets.measured import MeasuredImport
from services.errors import NotFoundError
from services.networks.question import blaming
from services.networks.stored import load_network
from services.store.tables import JobRow, NetworkRow, Record, ScenarioRow
from services.store.ties import successful_runs
from services.store.workspace import Workspace

_TABLES: dict[str, type[Record]] = {
    "network": NetworkRow,
    "result": JobRow,
    "scenario": ScenarioRow,
}


def require_subject(
    workspace: Workspace, session: Session, subject: Subject, *, lock: bool = False
) -> None:
    """The lock keeps the subject from being removed while a record is tied to it."""
    try:
        row = workspace.find(session, _TABLES[subject.kind], subject.id, lock=lock)
    except NotFoundError as error:
        raise InputError(str(error), field="subject.id") from None
    if isinstance(row, JobRow) and row.status != "successful":
        raise InputError(f"Job {row.id} has no result: it is {row.status}.", field="subject.id")


@dataclass(frozen=True)
class Study:
    """What is known of a subject, read when first asked for."""

    workspace: Workspace
    subject: Subject

    @cached_property
    def result(self) -> dict[str, Any]:
        """Its own, a scenario's latest, or the one that built a network. Empty if there is none."""
        jobs, subject = self.workspace.select(JobRow), self.subject
        queries = {
            "result": jobs.where(JobRow.id == subject.id),
            "scenario": successful_runs(self.workspace, subject.id),
            "network": jobs.where(JobRow.result_json.contains(f'"network_id":"{subject.id}"')),
        }
        with self.workspace.database.reading() as session:
            job = session.scalar(queries[subject.kind].limit(1))
            return dict(json.loads(job.result_json)) if job and job.result_json else {}

    @property
    def network_id(self) -> str | None:
        return self.subject.id if self.subject.kind == "network" else self.result.get("network_id")

    @cached_property
    def network(self) -> Network | None:
        try:
            return load_network(self.workspace, self.network_id) if self.network_id else None
        except NotFoundError:  # a result outlives its network
            return None

    @property
    def classes(self) -> list[ConsequenceClass]:
        return consequence_classes(self.result)

    @property
    def datasets(self) -> list[DatasetUsed]:
        return [DatasetUsed(**d) for d in self.result.get("provenance", {}).get("datasets", [])]

    @cached_property
    def measured(self) -> list[MeasuredImport]:
        found = (measure_import(self.workspace, d) for d in self.datasets if d.kind == "ais")
        return [measured for measured in found if measured]

    def is_other_sea(self, sea_area: str | None) -> bool | None:
        """Only the Gulf of Finland has known limits."""
        if sea_area is None or sea_area.casefold() != GULF_OF_FINLAND.casefold():
            return None
        if self.measured:
            return not all(measured.in_gulf_of_finland for measured in self.measured)
        gulf = BUNDLED[GULF_REFERENCE]["traffic"].name
        return False if any((d.kind, d.name) == ("traffic", gulf) for d in self.datasets) else None

    def check(self, scheme: Scheme, judgement: Judgement) -> None:
        if self.subject.kind not in scheme.subjects:
            message = f"The subject of {scheme.id} is a {' or '.join(scheme.subjects)}."
            raise InputError(message, field="subject.kind")
        with self.workspace.database.reading() as session:  # the lock refuses a share's receiver
            require_subject(self.workspace, session, self.subject, lock=True)
        scheme.score(judgement.ratings)
        for name in judgement.reasons:
            scheme.criterion(name, "reasons")
        for field in ("intervals", "assumptions"):
            if bool(getattr(judgement, field)) != scheme.holds_intervals:
                verb = "needs your" if scheme.holds_intervals else "takes no"
                raise InputError(f"{scheme.id} {verb} {field}.", field=field)
        if judgement.variables:
            with blaming("variables", overruling=True):
                self._check_variables(scheme, judgement.variables)
        if judgement.intervals:
            with blaming("intervals"):
                self._check_classes([i.consequence_class for i in judgement.intervals])

    def _check_variables(self, scheme: Scheme, variables: list[str]) -> None:
        if not scheme.links_variables:
            raise InputError(f"{scheme.id} is about the whole, and takes no variables.")
        if self.network is None:
            hint = " Run it first." if self.subject.kind == "scenario" and not self.result else ""
            raise InputError(f"This {self.subject.kind} has no network with variables.{hint}")
        self.network.ancestors(variables)  # refuses an unknown node by name

    def _check_classes(self, given: list[str]) -> None:
        labels = [consequence.label for consequence in self.classes]
        if not labels:
            raise InputError("This result has no consequence classes.")
        for label in given:
            if label not in labels:
                known = ", ".join(labels)
                raise InputError(f"The result has no class '{label}'. Its classes are: {known}.")
            if given.count(label) > 1:
                raise InputError(f"The class '{label}' has more than one interval.")
