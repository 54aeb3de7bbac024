"""Keep, import, list, describe and delete networks."""

from contextlib import suppress
from dataclasses import replace
from datetime import datetime
from functools import lru_cache

from pydantic import BaseModel, ConfigDict, Field
from sqlalchemy.exc import IntegrityError

from models.networks.inference import check_tractable
from models.networks.layout import positions
from models.networks.network import Network, Role
from models.stopping import check_point
from services.networks.formats.reading import read_network
from services.networks.network_file import FORMAT_VERSION, pack_network, unpack_network
from services.store.bulk import BulkStore
from services.store.chunk_cache import remove_answers_quoting
from services.store.fingerprint import fingerprints
from services.store.products import producing
from services.store.quota import require_room
from services.store.tables import NetworkRow
from services.store.ties import refuse_if_assessed
from services.store.workspace import Page, Paging, Workspace, page_of


class NetworkSummary(BaseModel):
    model_config = ConfigDict(from_attributes=True)

    id: str
    organisation: str = Field(description="Its owner.")
    name: str
    node_count: int
    created: datetime


class NodeDescription(BaseModel):
    id: str
    title: str
    role: Role
    states: list[str]
    parents: list[str]
    values: list[float] | None = Field(description="The quantity that each state stands for.")
    unit: str | None
    x: int = Field(description="The node's centre in a layered drawing, in pixels from the left.")
    y: int = Field(description="The same from the top. Every arc points down.")


class NetworkDescription(NetworkSummary):
    notes: list[str]
    nodes: list[NodeDescription]


def store_network(workspace: Workspace, network: Network, job_id: str = "") -> str:
    """The id follows from the content, so that a replayed job stores its network once."""
    network_id = fingerprints([(workspace.organisation, FORMAT_VERSION, network)])[0][:32]
    row = NetworkRow(
        id=network_id,
        organisation=workspace.organisation,
        name=network.name,
        node_count=len(network.nodes),
    )
    with producing(workspace, job_id, "network", network_id):
        if not workspace.bulk.exists(_key(network_id)):
            packed = pack_network(network)
            require_room(workspace, len(packed))
            workspace.bulk.write(_key(network_id), packed)
        with suppress(IntegrityError), workspace.database.writing() as session:
            session.merge(row)
    return network_id


def import_network(
    workspace: Workspace, data: bytes, file_name: str, name: str | None, job_id: str = ""
) -> NetworkDescription:
    network = read_network(data, file_name)
    check_tractable(network)
    check_point()
    network_id = store_network(workspace, replace(network, name=name or network.name), job_id)
    return describe_network(workspace, network_id)


def delete_network(workspace: Workspace, network_id: str) -> None:
    with workspace.database.writing() as session:
        row = workspace.find(session, NetworkRow, network_id, lock=True)
        refuse_if_assessed(workspace, session, row.id)
        session.delete(row)
    workspace.bulk.delete(_key(network_id))
    remove_answers_quoting(workspace, network_id)


def load_network(workspace: Workspace, network_id: str) -> Network:
    return _read(workspace.bulk, network_summary(workspace, network_id).id)


def describe_network(workspace: Workspace, network_id: str) -> NetworkDescription:
    summary = network_summary(workspace, network_id)
    network = _read(workspace.bulk, summary.id)
    centres = positions(network)
    nodes = [
        NodeDescription(**vars(node), x=centres[node.id][0], y=centres[node.id][1])
        for node in network.nodes
    ]
    return NetworkDescription(**dict(summary), notes=list(network.notes), nodes=nodes)


def list_networks(workspace: Workspace, paging: Paging) -> Page[NetworkSummary]:
    with workspace.database.reading() as session:
        page = page_of(session, workspace.visible(NetworkRow), paging)
        return Page([NetworkSummary.model_validate(row) for row in page.items], page.total)


def network_summary(workspace: Workspace, network_id: str) -> NetworkSummary:
    with workspace.database.reading() as session:
        return NetworkSummary.model_validate(workspace.find(session, NetworkRow, network_id))


@lru_cache(maxsize=8)
def _read(bulk: BulkStore, network_id: str) -> Network:
    return unpack_network(bulk.read(_key(network_id)))


def _key(network_id: str) -> str:
    return f"networks/{network_id}.npz"
