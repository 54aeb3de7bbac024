"""A network as XDSL or BIF, with a layout, legal identifiers and its original labels."""

import re
from graphlib import TopologicalSorter
from itertools import product
from typing import Literal
from urllib.parse import quote
from xml.etree.ElementTree import Element, SubElement, indent, tostring

import polars as pl

from models.networks.layout import NODE_HEIGHT_PX, NODE_WIDTH_PX, positions
from models.networks.network import Network, Node
from services.networks.formats.labels import (
    PROPERTY,
    NetworkLabels,
    NodeLabels,
    identifiers,
    with_identifiers,
)

Format = Literal["xdsl", "bif"]

_NOT_XML = re.compile("[\x00-\x1f\ud800-\udfff\ufffe\uffff]")
_FILL = {"variable": "e5f6f7", "hypothesis": "fff2cc", "output": "f8d7da"}


def write_network(network: Network, file_format: Format) -> bytes:
    return _xdsl(network) if file_format == "xdsl" else _bif(network)


def network_identifier(network: Network) -> str:
    return name_as_identifier(network.name)


def name_as_identifier(name: str) -> str:
    """Also safe as the stem of a file name."""
    return identifiers([name[:80]], "n")[0]


def _xdsl(network: Network) -> bytes:
    labelled = {item.node.id: item for item in with_identifiers(network)}
    centres = dict(zip(labelled, _centres(network), strict=True))
    root = Element("smile", version="1.0", id=network_identifier(network), numsamples="10000")
    _add(SubElement(root, "properties"), "property", _json(_own_labels(network)), id=PROPERTY)
    nodes = SubElement(root, "nodes")
    genie = _add(
        SubElement(root, "extensions"), "genie", version="1.0", app="searisk", name=network.name
    )
    if network.notes:
        _add(genie, "comment", " ".join(network.notes))
    # GeNIe wants parents before their children.
    graph = {name: item.node.parents for name, item in labelled.items()}
    for name in TopologicalSorter(graph).static_order():
        node, labels = labelled[name].node, labelled[name].labels
        table = SubElement(nodes, "cpt", id=name)
        for state in node.states:
            SubElement(table, "state", id=state)
        if node.parents:
            _add(table, "parents", " ".join(node.parents))
        SubElement(table, "probabilities").text = " ".join(_rows(node, " "))
        _add(table, "property", _json(labels), id=PROPERTY)
        _draw(SubElement(genie, "node", id=name), labels, labels.ids[name], centres[name])
    indent(root, "\t")
    return bytes(tostring(root, encoding="UTF-8", xml_declaration=True)) + b"\n"


def _draw(drawn: Element, labels: NodeLabels, original_id: str, centre: tuple[int, int]) -> None:
    _add(drawn, "name", labels.title or original_id)
    SubElement(drawn, "interior", color=_FILL[labels.role])
    SubElement(drawn, "outline", color="000080")
    SubElement(drawn, "font", color="000000", name="Arial", size="8")
    left, top = centre[0] - NODE_WIDTH_PX // 2, centre[1] - NODE_HEIGHT_PX // 2
    _add(drawn, "position", f"{left} {top} {left + NODE_WIDTH_PX} {top + NODE_HEIGHT_PX}")


def _add(parent: Element, tag: str, text: str = "", **attributes: str) -> Element:
    element = SubElement(parent, tag, {k: _NOT_XML.sub(" ", v) for k, v in attributes.items()})
    element.text = _NOT_XML.sub(" ", text)
    return element


def _bif(network: Network) -> bytes:
    labelled = with_identifiers(network)
    states = {item.node.id: item.node.states for item in labelled}
    lines = [f"network {network_identifier(network)} {{", _bif_property(_own_labels(network)), "}"]
    for item, centre in zip(labelled, _centres(network), strict=True):
        lines += [
            f"variable {item.node.id} {{",
            f"  type discrete [ {len(item.node.states)} ] {{ {', '.join(item.node.states)} }};",
            f"  property position = {centre};",
            _bif_property(item.labels),
            "}",
        ]
    for node in (item.node for item in labelled):
        rows = _rows(node, ", ")
        if node.parents:
            conditions = product(*(states[parent] for parent in node.parents))
            lines.append(f"probability ( {node.id} | {', '.join(node.parents)} ) {{")
            lines += (f"  ({', '.join(c)}) {row};" for c, row in zip(conditions, rows, strict=True))
        else:
            lines += [f"probability ( {node.id} ) {{", f"  table {rows[0]};"]
        lines.append("}")
    return "\n".join([*lines, ""]).encode()


def _bif_property(labels: NetworkLabels | NodeLabels) -> str:
    """Percent-encoded, keywords too, as other readers find BIF's syntax even inside quotes."""
    text = quote(_json(labels), safe=":,")
    text = text.replace("variable", "%76ariable").replace("probability", "%70robability")
    return f"  property {PROPERTY} = {text};"


def _own_labels(network: Network) -> NetworkLabels:
    return NetworkLabels(name=network.name, notes=network.notes)


def _json(labels: NetworkLabels | NodeLabels) -> str:
    return labels.model_dump_json(exclude_defaults=True)


def _centres(network: Network) -> list[tuple[int, int]]:
    centres = positions(network)
    return [centres[node.id] for node in network.nodes]


def _rows(node: Node, separator: str) -> list[str]:
    """Each number in the fewest digits that read back as the same double."""
    texts = pl.Series(node.table.ravel(), dtype=pl.Float64).cast(pl.String)
    return texts.reshape((-1, len(node.states))).arr.join(separator).to_list()
