"""`collision-damage`: damage length and depth for one impact."""

from services.analyses.collision_damage.inputs import CollisionDamageInputs
from services.analyses.collision_damage.report import collision_damage_report
from services.analyses.collision_damage.result import CollisionDamageResult
from services.analyses.collision_damage.run import run_collision_damage
from services.contract.analysis import Analysis

COLLISION_DAMAGE = Analysis(
    id="collision-damage",
    title="Collision damage",
    description="Damage length and depth for one impact on a tanker, from the energy that the "
    "hulls absorb, the regression of van de Wiel & van Dorp (2011) or MARPOL's statistics.",
    inputs=CollisionDamageInputs,
    result=CollisionDamageResult,
    run=run_collision_damage,
    report=collision_damage_report,
    example={
        "striking_mass_t": 15_000,
        "struck_mass_t": 25_000,
        "striking_speed_kn": 22,
        "struck_speed_kn": 13,
        "impact_angle_deg": 90,
        "impact_location": 0.5,
        "bow_half_angle_deg": 23,
        "struck_length_m": 150,
        "struck_breadth_m": 25,
    },
    quick=True,
)
