"""What each damage model predicts for the real collisions, and why it misses."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any

from models.damage.crushing import Crushing
from models.outflow.escalation import Escalation
from models.ships import double_hull
from models.ships.tanker import Tanker, estimate_tanker
from services.analyses.collision_outflow import COLLISION_OUTFLOW
from services.analyses.collision_outflow.result import CollisionOutflowResult, Spread
from services.reports.wording import significant
from services.validation.bench import Bench
from services.validation.collision_records import REAL_COLLISIONS, RealCollision
from services.validation.comparison import INDEPENDENT, REPEAT, Comparison, Paper
from services.validation.rival_models import MODELS, Model, damage_model

ACCIDENTS = Paper(COLLISION_OUTFLOW.id, "Real collisions")
_STIFFER_SIDE_M = 1.5
_BARGE = (
    " The model knows only ships' bows, and not the corner of a barge, which may pierce with less "
    "energy. No run can check that."
)


@dataclass(frozen=True)
class Prediction:
    collision: RealCollision
    model: Model
    spill_probability: float
    spill_t: Spread
    near_probability: float  # of a spill within a factor of 2 of the real one, or of none if none

    @property
    def is_in_range(self) -> bool:
        return self.spill_t.p5 <= self.collision.spilled_t <= self.spill_t.p95

    @property
    def calls_the_spill(self) -> bool:
        return (self.spill_probability > 0.5) == (self.collision.spilled_t > 0)

    @property
    def is_hit(self) -> bool:
        return self.is_in_range and self.calls_the_spill

    @property
    def is_wide(self) -> bool:
        """Its range holds both no spill and a spill, so it can hardly miss."""
        return self.spill_t.p5 == 0 < self.spill_t.p95


def predictions(bench: Bench) -> list[Prediction]:
    return [predict(bench, collision, model) for collision in REAL_COLLISIONS for model in MODELS]


def predict(bench: Bench, collision: RealCollision, model: Model) -> Prediction:
    result = _run(bench, collision, model)
    near = result.spill_classes[2 if collision.spilled_t else 0]
    return Prediction(collision, model, result.spill_probability, result.spill_t, near.probability)


def comparisons(bench: Bench) -> Iterator[Comparison]:
    return (comparison(bench, prediction) for prediction in predictions(bench))


def comparison(bench: Bench, prediction: Prediction) -> Comparison:
    collision, chance = prediction.collision, prediction.spill_probability
    return ACCIDENTS.statement(
        collision.source,
        f"Spill from the {collision.tanker}, {prediction.model}, t",
        collision.spilled_t,
        prediction.spill_t.p50,
        f"5 to 95 %, {_range(prediction.spill_t)}; and the chance of a spill, {chance:.2f}, "
        f"{'over' if collision.spilled_t else 'at most'} 0.5",
        prediction.is_hit,
        partial(_cause, bench, prediction),
        REPEAT if prediction.model == "default" else INDEPENDENT,  # a blend of two others
    )


def _run(
    bench: Bench, collision: RealCollision, model: Model, **changes: dict[str, Any]
) -> CollisionOutflowResult:
    inputs = collision.inputs | {
        name: collision.inputs.get(name, {}) | change for name, change in changes.items()
    }
    if spilled_t := collision.spilled_t:
        inputs["class_limits_t"] = (spilled_t / 2, spilled_t * 2)
    return bench.result(COLLISION_OUTFLOW, **inputs, damage_model=damage_model(model))


def _range(spill_t: Spread) -> str:
    return f"{significant(spill_t.p5)} to {significant(spill_t.p95)} t"


def _holds(spill_t: Spread, collision: RealCollision) -> str:
    verb = "holds" if spill_t.p5 <= collision.spilled_t <= spill_t.p95 else "still misses"
    return f"the range is {_range(spill_t)}, which {verb} the outcome"


def _tanker(collision: RealCollision) -> Tanker:
    sizes = ("length_m", "breadth_m", "depth_m", "deadweight_t")
    return estimate_tanker(**{name: collision.inputs["struck"].get(name) for name in sizes})


def _cause(bench: Bench, prediction: Prediction) -> str:
    collision, model = prediction.collision, prediction.model
    if not prediction.calls_the_spill:
        if model == "statistical":
            return _blind_to_the_impact(bench, collision)
        return (_too_gentle if collision.spilled_t else _too_violent)(bench, collision, model)
    is_over = collision.spilled_t < prediction.spill_t.p5
    return (_whole_tanks if is_over else _lost_ship)(bench, collision, model)


def _blind_to_the_impact(bench: Bench, collision: RealCollision) -> str:
    given, creeping = (
        _run(bench, collision, "statistical", striking=change).spill_probability
        for change in ({}, {"speed_kn": 0.5})
    )
    return (
        "The statistics take no account of the impact, and most damages in them stop short of the "
        "inner hull. If the striking ship makes only 0.5 kn, the chance of a spill changes by "
        f"{abs(given - creeping):.2f}."
    )


def _at_end(collision: RealCollision, end: str) -> dict[str, Any]:
    """The striking ship at one end of its assumed ranges."""
    striking = collision.inputs["striking"]
    return {name: value[end] for name, value in striking.items() if isinstance(value, dict)}


def _energies(bench: Bench, collision: RealCollision, model: Model) -> str:
    tanker = _tanker(collision)
    side_m = double_hull.side_width_m(tanker.deadweight_t)
    mass_t = sum(_at_end(collision, end)["mass_t"] for end in ("min", "max")) / 2
    needed_mj = Crushing().resistance(tanker.length_m, side_m, mass_t, 20).energy_mj(side_m)
    result = _run(bench, collision, model)
    if model == "regression":
        depth = significant(result.penetration_m.p50)
        return f"The assumed impact cuts about {depth} m into a double hull of {side_m:.1f} m."
    return (
        f"The assumed impact has about {significant(result.perpendicular_energy_mj.p50)} MJ square "
        f"to the hull, and {significant(float(needed_mj))} MJ opens a side of {side_m:.1f} m."
    )


def _too_gentle(bench: Bench, collision: RealCollision, model: Model) -> str:
    hardest = _at_end(collision, "max")
    angle = collision.inputs["impact_angle_deg"]
    square = {"min": angle["min"], "max": angle["min"] + 1}
    chance = _run(bench, collision, model, striking=hardest, impact_angle_deg=square)
    explained = "may explain it" if chance.spill_probability > 0.5 else "do not explain it"
    return (
        f"{_energies(bench, collision, model)} With the heaviest, fastest and squarest impact that "
        f"the inputs allow, the chance of a spill is {chance.spill_probability:.2f}, so the "
        f"assumed ranges {explained}.{_BARGE if 'barge' in collision.outcome else ''}"
    )


def _too_violent(bench: Bench, collision: RealCollision, model: Model) -> str:
    gentlest = _run(bench, collision, model, striking=_at_end(collision, "min"))
    stiffer = _run(bench, collision, model, crushing={"side": {"least_width_m": _STIFFER_SIDE_M}})
    return (
        f"{_energies(bench, collision, model)} With the lightest and slowest striking ship that "
        f"the inputs allow, the chance of a spill is {gentlest.spill_probability:.2f}. The side's "
        "resistance (Sormunen et al. 2015, Eq. 2) falls steeply as the hull narrows: if it resists "
        f"as one of {_STIFFER_SIDE_M} m, the chance is {stiffer.spill_probability:.2f}. So the "
        "model may open small tankers too easily."
    )


def _whole_tanks(bench: Bench, collision: RealCollision, model: Model) -> str:
    tanker, struck = _tanker(collision), collision.inputs["struck"]
    draught_m = tanker.draught_m * struck.get("mass_t", tanker.laden_mass_t) / tanker.laden_mass_t
    bottom_m = float(double_hull.bottom_height_m(tanker.deadweight_t, tanker.breadth_m))
    above = struck.get("filling", 1) - (draught_m - bottom_m) / (tanker.depth_m - bottom_m)
    drained = _run(bench, collision, model, struck={"filling": max(above, 0)})
    return (
        "The model empties every tank that it opens, as it knows no height of the hole and no "
        "transfer of cargo by the crew. If only the oil above the waterline leaves, "
        f"{_holds(drained.spill_t, collision)}."
    )


def _lost_ship(bench: Bench, collision: RealCollision, model: Model) -> str:
    usual = Escalation()
    high = float(usual.shares[-1])
    likelier = _run(bench, collision, model, escalation={"share": high})
    return (
        f"Loss of the ship is an assumed {usual.share:.0%} of spills, whatever the cargo, and so "
        f"lies beyond the 95 % point. With its high share, {high:.1%}, "
        f"{_holds(likelier.spill_t, collision)}."
    )
