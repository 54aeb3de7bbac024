"""From the inputs of `collision-damage` to its result."""

from models.damage.regression_limits import regression_warnings
from models.damage.van_de_wiel_2011 import Impacts
from services.analyses.collision_damage.inputs import CollisionDamageInputs
from services.analyses.collision_damage.result import CollisionDamageResult
from services.contract.analysis import Context
from services.contract.provenance import provenance_of


def run_collision_damage(inputs: CollisionDamageInputs, context: Context) -> CollisionDamageResult:
    impact = Impacts(
        striking_mass_t=inputs.striking_mass_t,
        struck_mass_t=inputs.struck_mass_t,
        striking_speed_kn=inputs.striking_speed_kn,
        struck_speed_kn=inputs.struck_speed_kn,
        angle_deg=inputs.impact_angle_deg,
        location=inputs.impact_location,
        bow_half_angle_deg=inputs.bow_half_angle_deg,
    )
    damage = inputs.regression.damage(impact, inputs.struck_length_m, inputs.struck_breadth_m)
    warnings = regression_warnings(impact, inputs.struck_length_m)
    if damage.penetration_m > inputs.struck_breadth_m or damage.length_m > inputs.struck_length_m:
        warnings.insert(0, "The regression gives a damage larger than the struck ship itself.")
    return CollisionDamageResult(
        damage_length_m=float(damage.length_m),
        penetration_m=float(damage.penetration_m),
        damage_direction=float(damage.direction),
        damage_aft_m=float(damage.aft_m),
        damage_fore_m=float(damage.fore_m),
        warnings=warnings,
        provenance=provenance_of(inputs),
    )
