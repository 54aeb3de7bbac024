"""From the inputs of `collision-outflow` to its result."""

import numpy as np

from models.arrays import Floats
from models.ships.tank_layout import lay_out_tanks
from models.ships.tank_plans import usual_plans
from models.studies.collision_outflow.incident import breaches, spill_class, standard_error, varies
from models.studies.collision_outflow.opened_tanks import with_plan
from models.studies.collision_outflow.size_classes import blended_design
from services.analyses.collision_outflow.cases import draw_cases
from services.analyses.collision_outflow.caveats import case_warnings
from services.analyses.collision_outflow.inputs import CollisionOutflowInputs
from services.analyses.collision_outflow.network import (
    build_network,
    network_answer,
    network_warnings,
)
from services.analyses.collision_outflow.result import (
    CollisionOutflowResult,
    ShipLoss,
    Spread,
    WeighedPlan,
    outflow_classes,
    tank_plan,
)
from services.contract.analysis import Context
from services.contract.provenance import provenance_of
from services.contract.ranges import FEWEST_SAMPLES, marked
from services.ships.damage_models import models_used, without_unused

_TOO_FEW = f"It comes up in fewer than {FEWEST_SAMPLES} of the sampled impacts."


def run_collision_outflow(
    inputs: CollisionOutflowInputs, context: Context
) -> CollisionOutflowResult:
    cases = draw_cases(inputs, context)
    damage, energy, lost = cases.drawn.damage, cases.drawn.energy, cases.loss_chance
    breach_t, cargo_t = cases.density_t_m3 * cases.spill_m3, cases.density_t_m3 * cases.cargo_m3
    spills = breach_t > 0

    # Escalation is weighed and not drawn: among few spills, one lost ship would sway the mean.
    def expected(kept: Floats, if_lost: Floats) -> Floats:
        return kept + lost * (if_lost - kept)

    of_breach, of_cargo = (spill_class(t, inputs.class_limits_t) for t in (breach_t, cargo_t))
    in_class = [
        (1 - lost) * (of_breach == number) + lost * (of_cargo == number)
        for number in range(len(inputs.class_limits_t) + 2)
    ]
    shares = np.array([chances.mean() for chances in in_class])

    spread, blend = inputs.spread_counts(inputs.tanks), not inputs.preset
    plans = usual_plans(cases.struck.median.tanker, inputs.tanks, spread)
    tanker = plans[0][0]
    design = blended_design(inputs.tanks, tanker.deadweight_t) if blend else inputs.tanks
    with_likeliest_plan = [with_plan(drawn, tanker) for drawn in cases.struck.tankers]
    opened = breaches(with_likeliest_plan, damage, inputs.tanks, inputs.bunkers, blend=blend)
    tanks = np.ascontiguousarray(opened.cargo_tanks.reshape(spills.size, -1).T)

    warnings = case_warnings(inputs, cases)
    answer = network_id = None
    if inputs.network:
        network = build_network(inputs, inputs.network, context)
        network_id = context.store_network(network)
        answer = network_answer(network, inputs, cases.struck.tankers, cases.impacts, shares)
        warnings += network_warnings(
            inputs, inputs.network, cases.struck.median.tanker, cases.impacts
        )

    amounts = {"spill_t": (breach_t, cargo_t), "spill_m3": (cases.spill_m3, cases.cargo_m3)}
    spreads = {
        "damage_length_m": damage.length_m,
        "penetration_m": damage.penetration_m,
        "damage_aft_m": damage.aft_m,
        "damage_fore_m": damage.fore_m,
        "collision_energy_mj": energy.perpendicular_mj + energy.tangential_mj,
        "perpendicular_energy_mj": energy.perpendicular_mj,
    }
    means = {name: expected(*pair) for name, pair in amounts.items()} | spreads
    of_classes = {f"spill_classes.{n}.probability": c for n, c in enumerate(in_class)}
    of_tanks = {f"tank_plan.tanks.{n}.breach_probability": c for n, c in enumerate(tanks)}
    of_loss = {"escalation.probability": lost, "escalation.mean_spill_without_t": breach_t}
    of_loss = of_loss if cases.escalation_share else {}
    sampled = {
        "spill_probability": spills,
        "mean_bunker_spill_m3": opened.bunkers_m3,
        **{f"{name}.mean": values for name, values in means.items()},
        **of_classes,
        **of_tanks,
        **of_loss,
    }
    rough = []
    if varies(damage) or np.ptp(breach_t):  # else it is exact
        # No spill is larger than the largest ship's cargo, so the classes beyond are exactly 0.
        most_t = cases.capacity_m3.max() * np.max(cases.filling * cases.density_t_m3)
        most_t = most_t if inputs.preset else cargo_t.max()
        possible = list(of_classes)[: 2 + np.searchsorted(inputs.class_limits_t, most_t)]
        of_spills = ["spill_probability", "spill_t.mean", "spill_m3.mean", *of_loss]
        of_spills += ["mean_spill_given_spill_t"] if spills.any() else []
        cases_of = {
            **dict.fromkeys(of_spills if most_t else (), spills),
            **{name: sampled[name] for name in (*possible, *of_tanks)},
        }
        rough = [name for name, own in cases_of.items() if np.count_nonzero(own) < FEWEST_SAMPLES]
    provenance = provenance_of(
        inputs, datasets=cases.datasets, derived=cases.parameters, method=inputs.method
    )
    unused = (*inputs.unused_parameters, *(f"tanks.{count}" for count in spread))
    if inputs.network:  # it uses the regression, whatever the direct answer does
        unused = tuple(prefix for prefix in unused if prefix != "regression.")
    return CollisionOutflowResult(
        spill_probability=float(spills.mean()),
        mean_spill_given_spill_t=float(means["spill_t"][spills].mean()) if spills.any() else None,
        spill_classes=outflow_classes(shares, inputs.class_limits_t),
        escalation=ShipLoss.of(inputs.escalation, breach_t, cargo_t, cases.is_cut_through)
        if of_loss
        else None,
        mean_bunker_spill_m3=float(opened.bunkers_m3.mean()),
        tank_plan=tank_plan(
            tanker,
            lay_out_tanks(tanker, design),
            tanks.mean(axis=1).reshape(opened.cargo_tanks.shape[2:]),
        ),
        tank_plans=[
            WeighedPlan(tanks_along=plan.tanks_along, tanks_across=plan.tanks_across, weight=weight)
            for plan, weight in plans
        ],
        damage_models=models_used(cases.drawn),
        **{name: Spread.with_escalation(*pair, lost) for name, pair in amounts.items()},
        **{name: Spread.of(values) for name, values in spreads.items()},
        cases=spills.size,
        network=answer,
        network_id=network_id,
        warnings=warnings,
        unresolved=marked(rough, _TOO_FEW),
        monte_carlo_error={name: standard_error(values) for name, values in sampled.items()},
        provenance=without_unused(provenance, unused),
    )
