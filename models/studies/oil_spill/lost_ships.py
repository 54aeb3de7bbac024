"""The ships of an area study that burn or sink, as further sampled spills."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import fields

import numpy as np

from models.arrays import Arrays, Floats
from models.outflow.cargo_loss import CargoLoss
from models.ships.tanker import Tanker
from models.studies.oil_spill import states
from models.studies.oil_spill.response import Spills, hull_of


def with_lost_ships(
    spills: Spills,
    samples: dict[int, Arrays],
    per_year: Floats,
    loss: CargoLoss,
    times_s: Floats,
    fleet: Iterable[Tanker],
) -> Spills:
    """`per_year` is by deadweight class. Each tanker is a stratum, so the cargoes are exact."""
    parts = [[*(getattr(spills, f.name) for f in fields(Spills)[:-1]), spills.stratum * 0 - 1]]
    strata, ships = spills.stratum.max(initial=-1) + 1, 0
    sisters = Counter(map(hull_of, fleet))
    for deadweight in np.flatnonzero(per_year).tolist():
        sample = samples[deadweight]
        tanker, cargo_t = sample["lost_tanker"], sample["cargo_t"][sample["lost_tanker"]]
        each = per_year[deadweight] * sample["tanker_share"] / np.bincount(tanker)
        hulls, hull = np.unique(sample["hull"], axis=0, return_inverse=True)
        # The samples of a hull are dealt out among the ships that have it.
        counts = np.array([max(sisters[tuple(own)], 1) for own in hulls])
        hull = hull.ravel()[tanker]
        ship = (np.cumsum(counts) - counts)[hull] + np.arange(len(hull)) % counts[hull]
        parts.append(
            [
                strata + tanker,
                states.SPILL_T.index_of(cargo_t),
                each[tanker],
                cargo_t,
                loss.in_sea(sample["lost_in_sea_t"], cargo_t, times_s),
                ships + ship,
            ]
        )
        strata, ships = strata + len(each), ships + counts.sum()
    return Spills(*(np.concatenate(column) for column in zip(*parts, strict=True)))
