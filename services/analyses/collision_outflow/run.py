"""From the inputs of `collision-outflow` to its result."""

from collections.abc import Iterator

import numpy as np

from models.arrays import Bools, Floats
from models.damage.pedersen_zhang_1998 import Body
from models.damage.regression_limits import regression_warnings
from models.damage.van_de_wiel_2011 import Impacts
from models.errors import InputError
from models.ships.tank_layout import SEA_WATER_T_M3, assumed_tank_plan, lay_out_tanks
from models.studies.collision_outflow.incident import (
    breaches,
    quasi_random,
    spill_class,
    standard_error,
)
from services.analyses.collision_outflow import inputs as limits
from services.analyses.collision_outflow.inputs import CollisionOutflowInputs
from services.analyses.collision_outflow.network import (
    build_network,
    network_answer,
    network_warnings,
)
from services.analyses.collision_outflow.result import (
    CollisionOutflowResult,
    Spread,
    outflow_classes,
    tank_plan,
)
from services.analyses.collision_outflow.ships import Struck, draw_striking, draw_struck
from services.contract.analysis import Context
from services.contract.provenance import provenance_of
from services.contract.ranges import FEWEST_SAMPLES, marked

_CASES_PER_REPLICATE = 2048
_IMPACT = ("striking.speed_kn", "struck.speed_kn", "impact_angle_deg", "impact_location")
_TOO_FEW = f"It comes up in fewer than {FEWEST_SAMPLES} of the sampled impacts."
_ANY_LENGTH_M = 100.0  # the striking ship's size cancels out of the energy


def run_collision_outflow(
    inputs: CollisionOutflowInputs, context: Context
) -> CollisionOutflowResult:
    random = np.random.default_rng(inputs.seed)
    points = quasi_random(9, _CASES_PER_REPLICATE, random)
    struck = draw_struck(inputs.struck, context, random)
    quantiles = points.reshape(len(points), len(struck.tankers), -1)  # [quantity, tanker, case]
    striking = draw_striking(inputs.striking, inputs.hull_forms, context, quantiles[4:6])
    sizes = [(tanker.length_m, tanker.breadth_m, tanker.laden_mass_t) for tanker in struck.tankers]
    length_m, breadth_m, mass_t = np.array(sizes).T[..., None]
    if inputs.struck.mass_t is not None:
        mass_t = limits.MASS_T.draw(inputs.struck.mass_t, quantiles[6])
        _check_mass(float(np.median(mass_t)), struck)
    impacts = Impacts(
        striking_mass_t=striking.mass_t,
        struck_mass_t=mass_t,
        striking_speed_kn=limits.SPEED_KN.draw(inputs.striking.speed_kn, quantiles[2]),
        struck_speed_kn=limits.SPEED_KN.draw(inputs.struck.speed_kn, quantiles[3]),
        angle_deg=limits.ANGLE_DEG.draw(inputs.impact_angle_deg, quantiles[1]),
        location=limits.SHARE.draw(inputs.impact_location, quantiles[0]),
        bow_half_angle_deg=striking.bow_half_angle_deg,
    )
    damage = inputs.regression.damage(impacts, length_m, breadth_m)
    energy = inputs.energy.energy(
        Body(striking.mass_t, _ANY_LENGTH_M, _ANY_LENGTH_M, impacts.striking_speed_kn),
        Body(mass_t, length_m, breadth_m, impacts.struck_speed_kn),
        impacts.angle_deg,
        impacts.location,
    )
    energy_mj = energy.perpendicular_mj + energy.tangential_mj
    opened = breaches(struck.tankers, damage, inputs.tanks, inputs.bunkers)
    filling = limits.SHARE.draw(inputs.struck.filling, quantiles[7])
    density_t_m3 = limits.DENSITY_KG_M3.draw(inputs.struck.oil_density_kg_m3, quantiles[8]) / 1000
    spill_m3 = filling * opened.cargo_tanks_m3
    spill_t = density_t_m3 * spill_m3
    spills, classes = spill_t > 0, spill_class(spill_t, inputs.class_limits_t)
    in_class = [classes == number for number in range(len(inputs.class_limits_t) + 2)]
    shares = np.array([cases.mean() for cases in in_class])

    tanker = struck.median.tanker
    layout = lay_out_tanks(tanker, inputs.tanks)
    cargo_t = float(np.mean(filling * density_t_m3) * layout.cargo_m3.sum())
    warnings = [
        *regression_warnings(impacts, length_m),
        *_damage_warnings(damage.penetration_m, breadth_m, spills & (energy.perpendicular_mj < 1)),
        *struck.warnings,
        *striking.warnings,
        *_assumption_warnings(inputs, struck, cargo_t, float(np.median(mass_t))),
    ]
    answer = network_id = None
    if inputs.network:
        network = build_network(inputs, inputs.network, context)
        network_id = context.store_network(network)
        answer = network_answer(network, inputs, struck.tankers, impacts, shares)
        warnings += network_warnings(inputs, inputs.network, tanker, impacts)

    spreads = {
        "spill_t": spill_t,
        "spill_m3": spill_m3,
        "damage_length_m": damage.length_m,
        "penetration_m": damage.penetration_m,
        "damage_aft_m": damage.aft_m,
        "damage_fore_m": damage.fore_m,
        "collision_energy_mj": energy_mj,
        "perpendicular_energy_mj": energy.perpendicular_mj,
    }
    tanks = opened.cargo_tanks.reshape(spill_t.size, -1).T
    errors = {
        "spill_probability": standard_error(spills),
        "mean_bunker_spill_m3": standard_error(opened.bunkers_m3),
        **{f"{name}.mean": standard_error(cases) for name, cases in spreads.items()},
        **{f"spill_classes.{n}.probability": standard_error(c) for n, c in enumerate(in_class)},
        **{
            f"tank_plan.tanks.{number}.breach_probability": standard_error(cases)
            for number, cases in enumerate(tanks)
        },
    }
    rough = []
    if np.ptp(damage.penetration_m) or np.ptp(damage.aft_m) or np.ptp(spill_t):  # else it is exact
        # No spill is larger than the largest ship's tanks, so the classes beyond are exactly 0.
        holds_m3 = max(lay_out_tanks(t, inputs.tanks).cargo_m3.sum() for t in struck.tankers)
        most_t = holds_m3 * np.max(filling * density_t_m3)
        possible = in_class[: 2 + np.searchsorted(inputs.class_limits_t, most_t)]
        of_spills = ["spill_probability", "spill_t.mean", "spill_m3.mean"]
        of_spills += ["mean_spill_given_spill_t"] if spills.any() else []
        cases_of = {
            **dict.fromkeys(of_spills if most_t else (), spills),
            **{f"spill_classes.{n}.probability": cases for n, cases in enumerate(possible)},
            **{f"tank_plan.tanks.{n}.breach_probability": cases for n, cases in enumerate(tanks)},
        }
        rough = [name for name, cases in cases_of.items() if cases.sum() < FEWEST_SAMPLES]
    # The median of a range is not what the user gave.
    derived = [parameter for parameter in struck.median.parameters if parameter.origin != "user"]
    datasets = {data.checksum: data for data in (*struck.median.datasets, *striking.datasets)}
    return CollisionOutflowResult(
        spill_probability=float(spills.mean()),
        mean_spill_given_spill_t=float(spill_t[spills].mean()) if spills.any() else None,
        spill_classes=outflow_classes(shares, inputs.class_limits_t),
        mean_bunker_spill_m3=float(opened.bunkers_m3.mean()),
        tank_plan=tank_plan(tanker, layout, opened.cargo_tanks.mean(axis=(0, 1))),
        **{name: Spread.of(cases) for name, cases in spreads.items()},
        cases=spill_t.size,
        network=answer,
        network_id=network_id,
        warnings=warnings,
        unresolved=marked(rough, _TOO_FEW),
        monte_carlo_error=errors,
        provenance=provenance_of(
            inputs, datasets=datasets.values(), derived=[*derived, *striking.parameters]
        ),
    )


def _check_mass(mass_t: float, struck: Struck) -> None:
    tanker = struck.median.tanker
    box_t = SEA_WATER_T_M3 * tanker.length_m * tanker.breadth_m * tanker.depth_m
    if not tanker.light_mass_t / 2 <= mass_t <= box_t:
        raise InputError(
            f"A tanker of this size weighs about {tanker.light_mass_t:,.0f} t empty and "
            f"{tanker.laden_mass_t:,.0f} t laden, so it cannot weigh {mass_t:,.0f} t.",
            field="struck.mass_t",
        )


def _damage_warnings(penetration_m: Floats, breadth_m: Floats, feeble: Bools) -> Iterator[str]:
    if np.mean(feeble) >= 0.1:
        yield (
            f"In {np.mean(feeble):.0%} of the cases the regression spills oil with under 1 MJ of "
            "energy square to the hull, which would hardly breach it."
        )
    if np.mean(penetration_m > breadth_m) >= 0.1:
        yield "The regression gives a damage deeper than the struck ship is broad."


def _assumption_warnings(
    inputs: CollisionOutflowInputs, struck: Struck, cargo_t: float, mass_t: float
) -> Iterator[str]:
    owners = {"": inputs, "striking": inputs.striking, "struck": inputs.struck}
    unknown = []
    for path in _IMPACT:
        owner, _, name = path.rpartition(".")
        if getattr(owners[owner], name) == type(owners[owner]).model_fields[name].default:
            unknown.append(path)
    if unknown:
        yield (
            f"Unknown, and so spread evenly over the range of Goerlandt & Montewka (2014, Table "
            f"2): {', '.join(unknown)}. Give what is known of them."
        )
    tanker = struck.median.tanker
    if inputs.struck.mass_t is not None and cargo_t > mass_t:
        yield (
            f"The tanks hold {cargo_t:,.0f} t, more than the whole ship's mass of {mass_t:,.0f} t, "
            "so the spill is overstated. Give struck.filling."
        )
    elif cargo_t > 1.1 * tanker.deadweight_t:
        yield (
            f"The tanks hold {cargo_t:,.0f} t, more than the deadweight of "
            f"{tanker.deadweight_t:,.0f} t, so the spill is overstated. Give struck.filling."
        )
    yield from assumed_tank_plan([tanker], inputs.tanks)
