"""A network as a pgmpy model, and back. States and parents are matched by name, never by place."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from numbers import Real
from typing import TYPE_CHECKING

import numpy as np

from models.arrays import Floats
from models.errors import InputError
from models.networks.network import Network, Node
from services.networks.formats.labels import PROPERTY
from services.networks.formats.tables import Tables

if TYPE_CHECKING:
    from pgmpy.factors.discrete import TabularCPD
    from pgmpy.models import DiscreteBayesianNetwork

_SAME = 1e-12  # relative; scaling a row to 1 again does not make it a new table


def to_pgmpy(network: Network) -> "DiscreteBayesianNetwork":
    """A model with its own copy of the tables, which remembers the network for `from_pgmpy`."""
    from pgmpy.factors.discrete import TabularCPD
    from pgmpy.models import DiscreteBayesianNetwork

    model = DiscreteBayesianNetwork()
    model.add_nodes_from(node.id for node in network.nodes)
    for node in network.nodes:
        # pgmpy's fit_update takes the parents of the old table to be sorted, and does not check.
        parents = sorted(node.parents)
        model.add_edges_from((parent, node.id) for parent in parents)
        table = node.table.transpose(len(parents), *map(node.parents.index, parents))
        names = {name: list(network[name].states) for name in (node.id, *parents)}
        columns = table.reshape(len(table), -1)
        model.add_cpds(TabularCPD(node.id, len(table), columns, parents, table.shape[1:], names))
    model.graph.update({"name": network.name, PROPERTY: network})
    model.copy = partial(_copy, model)
    return model


def from_pgmpy(
    model: "DiscreteBayesianNetwork", *, name: str | None = None, like: Network | None = None
) -> Network:
    """The model as a network, whose notes say how it differs from its original.

    The original is `like`, or else the network that `to_pgmpy` made the model from. It gives what
    pgmpy has no place for: titles, roles, values, units, notes and the order of states.
    """
    cpds = _cpds(model)
    original = like or model.graph.get(PROPERTY)
    before = {node.id: node for node in original.nodes} if original else {}
    states = {
        node: before[node].states if node in before else _own_states(node, cpd)
        for node, cpd in cpds.items()
    }
    tables = Tables(states)
    order = [node for node in {**before, **cpds} if node in cpds]
    nodes = tuple(_node(node, cpds[node], before.get(node), tables) for node in order)
    notes = [note.replace(" in the file.", " in pgmpy.") for note in tables.notes]
    if not original:
        return Network(name or str(model.name) or "pgmpy model", nodes, tuple(notes))
    notes = [*_changes(before, nodes), *notes, *original.notes]
    return Network(name or original.name, nodes, tuple(notes))


def _copy(model: "DiscreteBayesianNetwork") -> "DiscreteBayesianNetwork":
    """pgmpy's own copy, which `do` also calls, drops the attributes of the graph."""
    copy = type(model).copy(model)
    copy.graph.update(model.graph)
    copy.copy = partial(_copy, copy)
    return copy


def _cpds(model: "DiscreteBayesianNetwork") -> dict[str, "TabularCPD"]:
    from pgmpy.factors.discrete import TabularCPD
    from pgmpy.models import DiscreteBayesianNetwork

    if not isinstance(model, DiscreteBayesianNetwork):
        raise InputError(
            f"Only a DiscreteBayesianNetwork converts, and this is a {type(model).__name__}."
        )
    cpds = {}
    for variable in model.nodes:
        node, cpd = str(variable), model.get_cpds(variable)
        if node in cpds:
            raise InputError(f"Two nodes are called {node} once their names are text.")
        if not node:
            raise InputError("A node has no name.")
        if cpd is None:
            raise InputError(f"{node} has no table. Fit the model, or give it one with add_cpds.")
        if not isinstance(cpd, TabularCPD):
            raise InputError(f"{node} has a {type(cpd).__name__}. Only a TabularCPD converts.")
        given, arcs = cpd.variables[1:], model.get_parents(variable)
        if set(given) != set(arcs):
            raise InputError(
                f"The table of {node} has the parents {_listed(given)}, "
                f"but its arcs come from {_listed(arcs)}."
            )
        cpds[node] = cpd
    return cpds


def _state_names(node: str, cpd: "TabularCPD", axis: int) -> list[Hashable]:
    variable, count = cpd.variables[axis], cpd.values.shape[axis]
    names = list(cpd.state_names.get(variable, range(count)))
    if len(names) != count:
        raise InputError(
            f"The table of {node} has {count} states of {variable} but names {len(names)}."
        )
    if any(name is None or (isinstance(name, Real) and name != name) for name in names):
        raise InputError(f"The table of {node} has a missing value as a state of {variable}.")
    return names


def _own_states(node: str, cpd: "TabularCPD") -> tuple[str, ...]:
    return tuple(map(str, _state_names(node, cpd, 0)))


def _places(node: str, cpd: "TabularCPD", axis: int, tables: Tables) -> list[int]:
    """Where each state along an axis of the CPD stands among the states of its node."""
    variable, names = str(cpd.variables[axis]), _state_names(node, cpd, axis)
    states = tables.states[variable]
    advice = f"Its states are: {_listed(states)}. Give these as state_names."
    places = []
    for name in names:
        matches = [place for place, state in enumerate(states) if state == str(name)]
        matches = matches or [place for place, state in enumerate(states) if _reads_as(state, name)]
        if len(matches) != 1:
            raise InputError(
                f"The table of {node} gives {variable} the unknown state '{name}'. {advice}"
            )
        places += matches
    if len(set(places)) < len(places):
        raise InputError(f"The table of {node} lists a state of {variable} twice.")
    # pgmpy numbers the states of a table that names none, so these could be names or places.
    numbers = list(range(len(states)))
    if all(type(name) is int for name in names) and names == numbers != places:
        raise InputError(
            f"The table of {node} numbers the states of {variable} from 0, "
            f"which could mean their names or their order. {advice}"
        )
    return places


def _reads_as(state: str, name: Hashable) -> bool:
    """A data frame reads the state `true` as True, and `1` as 1.0 in a column with gaps."""
    if isinstance(name, bool | np.bool_):
        return state.lower() == str(name).lower()
    try:
        return isinstance(name, Real) and float(state) == float(name)
    except ValueError:
        return False


def _node(node: str, cpd: "TabularCPD", old: Node | None, tables: Tables) -> Node:
    variables = [str(variable) for variable in cpd.variables]
    parents = tuple(variables[1:])
    old_table = None
    if old and set(old.parents) == set(parents):
        parents, old_table = old.parents, old.table
    elif old and old.role == "hypothesis":
        raise InputError(f"{node} is a hypothesis, so its parents cannot change.")
    axes = [variables.index(name) for name in (*parents, node)]
    table = np.zeros(tables.reserve(node, parents))
    places = [_places(node, cpd, axis, tables) for axis in axes]
    _fill_gaps(node, parents, places, table, old_table, tables)
    table[np.ix_(*places)] = np.asarray(cpd.values, dtype=float).transpose(axes)
    if old and old_table is not None and np.allclose(table, old_table, rtol=_SAME, atol=0):
        return old
    table = tables.normalised(node, table, partial(tables.row_name, parents))
    if not old:
        return Node(node, tables.states[node], parents, table)
    # Unlearned rows are uniform over the states that pgmpy knew of.
    uniform = (np.ptp(table[..., places[-1]], axis=-1) <= _SAME) & (len(places[-1]) > 1)
    if old_table is not None:
        uniform &= (table != old_table).any(axis=-1)
    if parents and uniform.any():
        tables.notes.append(
            f"In {node}, {uniform.sum():,} of {uniform.size:,} rows became uniform, such as "
            f"{tables.row_name(parents, int(uniform.argmax()))}. pgmpy makes a row uniform "
            "when no case shows its parents' states."
        )
    return replace(old, parents=parents, table=table)


def _fill_gaps(
    node: str,
    parents: Sequence[str],
    places: Sequence[Sequence[int]],
    table: Floats,
    old_table: Floats | None,
    tables: Tables,
) -> None:
    """A learned table lacks the states that no case showed."""
    for name, present in zip((*parents, node), places, strict=True):
        absent = [state for place, state in enumerate(tables.states[name]) if place not in present]
        if not absent:
            continue
        lack = f"The table of {node} in pgmpy lacks {_listed([f'{name}={s}' for s in absent])}"
        if name == node:
            tables.notes.append(f"{lack}, which now has probability 0 in its new rows.")
        elif old_table is None:
            raise InputError(f"{lack}. Learn it with all the states of {name} as state_names.")
        else:
            tables.notes.append(f"{lack}, so those rows are the original's.")
            table[...] = old_table
            table[np.ix_(*places[:-1])] = 0


def _changes(before: Mapping[str, Node], nodes: Sequence[Node]) -> list[str]:
    kept = {node.id for node in nodes}
    changes = {
        "Tables replaced": [node.id for node in nodes if before.get(node.id, node) is not node],
        "Nodes added": [node.id for node in nodes if node.id not in before],
        "Nodes removed": [node for node in before if node not in kept],
    }
    said = [f"{what} in pgmpy: {_listed(which)}." for what, which in changes.items() if which]
    caveat = "What was said of the original network does not vouch for these changes."
    return [" ".join([*said, caveat])] if said else []


def _listed(names: Sequence[object]) -> str:
    return ", ".join(map(str, names)) or "(none)"
