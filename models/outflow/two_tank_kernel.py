"""The compiled equations of `side_opening`, and their integration in time.

Heights are above the keel and pressures are in metres of sea water. The state is the volume of oil
and of water in the cargo tank, and of oil and of water in the ballast space.
"""

import math

import numpy as np
from numba.np.unsafe.ndarray import to_fixed_tuple

from models.arrays import Floats
from models.compiled import compiled

# The columns of a case.
CARGO_AREA, SIDE_AREA, BOTTOM_AREA, FLOOR, DECK, DRAUGHT, OIL = range(7)
LOWER_EDGE, UPPER_EDGE, CONDUCTANCE, DENSITY_RATIO = range(7, 11)
_COLUMNS = DENSITY_RATIO + 1

# Below a head of a millimetre, flow goes with the head and not its root, whose slope is infinite.
_LAMINAR_HEAD_M = 1e-3
_VENT_AREA_SHARE = 0.01  # oil that is pushed above the deck stands in the vents
_MOST_STEPS = 200_000

_Levels = tuple[float, float]  # the top of the water, and of the oil on it
_Case = tuple[float, ...] | Floats  # a tuple is quicker: an array's references are counted


@compiled
def _level(
    volume_m3: float, bottom_m2: float, area_m2: float, floor_m: float, deck_m: float
) -> float:
    """In a space that has `bottom_m2` up to the floor, and `area_m2` from there to the deck."""
    above_floor_m3 = volume_m3 - bottom_m2 * floor_m
    if above_floor_m3 < 0:
        return volume_m3 / bottom_m2
    above_deck_m3 = above_floor_m3 - area_m2 * (deck_m - floor_m)
    if above_deck_m3 > 0:
        return deck_m + above_deck_m3 / (_VENT_AREA_SHARE * area_m2)
    return floor_m + above_floor_m3 / area_m2


@compiled
def _levels(
    oil_m3: float, water_m3: float, bottom_m2: float, area_m2: float, case: _Case
) -> _Levels:
    water_m3 = max(water_m3, 0.0)
    return (
        _level(water_m3, bottom_m2, area_m2, case[FLOOR], case[DECK]),
        _level(water_m3 + max(oil_m3, 0.0), bottom_m2, area_m2, case[FLOOR], case[DECK]),
    )


@compiled
def _both_levels(state: Floats, case: _Case) -> tuple[_Levels, _Levels]:
    """In the cargo tank, and in the ballast space."""
    return (
        _levels(state[0], state[1], 0.0, case[CARGO_AREA], case),
        _levels(state[2], state[3], case[BOTTOM_AREA], case[SIDE_AREA], case),
    )


@compiled
def _head(height_m: float, levels: _Levels, density_ratio: float) -> float:
    water_m, oil_m = levels
    return max(water_m - height_m, 0.0) + density_ratio * max(oil_m - max(water_m, height_m), 0.0)


@compiled
def _mean_root(low: float, high: float) -> float:
    """The mean of the root of a head that runs straight from `low` to `high`, both at least 0."""
    soft = _LAMINAR_HEAD_M**2
    if abs(high - low) < 1e-5 * (high + low + _LAMINAR_HEAD_M):
        middle = (low + high) / 2
        return middle / math.sqrt(math.sqrt(middle**2 + soft))
    at_low, at_high = math.sqrt(low**2 + soft), math.sqrt(high**2 + soft)
    return 2 / 3 * (at_high * math.sqrt(at_high) - at_low * math.sqrt(at_low)) / (high - low)


@compiled
def _flows(inside: _Levels, outside: _Levels, case: _Case) -> tuple[float, float]:
    """Oil and water going out through an opening, m³/s: Bernoulli's law at every height.

    The head is straight between levels, so each strip's integral has a closed form. Where the head
    changes sign the fluids pass both ways.
    """
    ratio, oil, water = case[DENSITY_RATIO], 0.0, 0.0
    low = case[LOWER_EDGE]
    head_low = _head(low, inside, ratio) - _head(low, outside, ratio)
    while low < case[UPPER_EDGE]:
        high = case[UPPER_EDGE]
        for level in (inside[0], inside[1], outside[0], outside[1]):
            if low < level < high:
                high = level
        head_high = _head(high, inside, ratio) - _head(high, outside, ratio)
        for sign, upstream in ((1.0, inside), (-1.0, outside)):
            first, last = max(sign * head_low, 0.0), max(sign * head_high, 0.0)
            if first + last > 0:
                share = (first + last) / (abs(head_low) + abs(head_high))
                flow = sign * share * (high - low) * _mean_root(first, last)
                if high <= upstream[0]:
                    water += flow
                else:
                    oil += flow
        low, head_low = high, head_high
    return case[CONDUCTANCE] * oil / math.sqrt(ratio), case[CONDUCTANCE] * water


@compiled
def rates(state: Floats, case: _Case, out: Floats) -> None:
    """How fast each volume changes, m³/s. Oil that reaches the sea floats away."""
    cargo, ballast = _both_levels(state, case)
    inner_oil, inner_water = _flows(cargo, ballast, case)
    outer_oil, outer_water = _flows(ballast, (case[DRAUGHT], case[DRAUGHT]), case)
    out[0], out[1] = -inner_oil, -inner_water
    out[2], out[3] = inner_oil - outer_oil, inner_water - outer_water


@compiled
def _invert(matrix: Floats) -> None:
    """Gauss-Jordan on [A | I], in place. LAPACK's call would cost more than the arithmetic."""
    for column in range(4):
        pivot = column
        for row in range(column + 1, 4):
            if abs(matrix[row, column]) > abs(matrix[pivot, column]):
                pivot = row
        scale = 1 / matrix[pivot, column]
        for j in range(8):
            matrix[pivot, j], matrix[column, j] = matrix[column, j], matrix[pivot, j] * scale
        for row in range(4):
            factor = matrix[row, column] if row != column else 0.0
            for j in range(8):
                matrix[row, j] -= factor * matrix[column, j]


# RODAS3 (Sandu et al. 1997), with gamma 1/2. The last stage is the error estimate.
_STAGE_AT = np.array([[0.0, 0, 0], [0, 0, 0], [2, 0, 0], [2, 0, 1]])
_STAGE_FROM = np.array([[0.0, 0, 0], [4, 0, 0], [1, -1, 0], [1, -1, -8 / 3]])


@compiled
def integrate(cases: Floats, times_s: Floats, tolerance_m: float) -> Floats:
    """The state of each case at each of the rising times, or NaN if it could not be followed.

    The narrow ballast space settles in milliseconds while the exchange goes on for days, so the
    method is implicit and chooses its own steps.
    """
    states = np.full((len(cases), len(times_s), 4), np.nan)
    state, trial, slope, other = np.zeros(4), np.zeros(4), np.zeros(4), np.zeros(4)
    jacobian, system, stages = np.zeros((4, 4)), np.zeros((4, 8)), np.zeros((4, 4))
    for number in range(len(cases)):
        case = to_fixed_tuple(cases[number], _COLUMNS)
        state[:] = 0
        state[0] = case[OIL]
        areas_m2 = (case[CARGO_AREA], case[CARGO_AREA], case[SIDE_AREA], case[SIDE_AREA])
        time_s, step_s, reached, moved = 0.0, 1e-3, 0, True
        for _ in range(_MOST_STEPS):
            while reached < len(times_s) and times_s[reached] <= time_s:
                states[number, reached] = state
                reached += 1
            if reached == len(times_s):
                break
            if moved:
                rates(state, case, slope)
                for j in range(4):
                    for i in range(4):
                        trial[i] = state[i]
                    trial[j] += 1e-7 * areas_m2[j]
                    rates(trial, case, other)
                    for i in range(4):
                        jacobian[i, j] = (other[i] - slope[i]) / (1e-7 * areas_m2[j])
            step = min(step_s, times_s[reached] - time_s)
            for i in range(4):
                for j in range(4):
                    system[i, j], system[i, j + 4] = (i == j) * 2 / step - jacobian[i, j], i == j
            _invert(system)
            for stage in range(4):
                for i in range(4):
                    trial[i], other[i] = state[i], slope[i]
                    for earlier in range(stage):
                        trial[i] += _STAGE_AT[stage, earlier] * stages[earlier, i]
                if stage >= 2:
                    rates(trial, case, other)
                for i in range(4):
                    for earlier in range(stage):
                        other[i] += _STAGE_FROM[stage, earlier] / step * stages[earlier, i]
                for i in range(4):
                    stages[stage, i] = 0
                    for j in range(4):
                        stages[stage, i] += system[i, j + 4] * other[j]
            error = 1e-12
            for i in range(4):
                other[i] = trial[i] + stages[3, i]
                error += abs(stages[3, i]) / (tolerance_m * areas_m2[i])
            # In the narrow vents a small volume is a large head.
            estimate, taken = _both_levels(trial, case), _both_levels(other, case)
            for space in range(2):
                error = max(error, abs(estimate[space][1] - taken[space][1]) / tolerance_m)
            moved = error <= 1
            if moved:
                time_s = times_s[reached] if step < step_s else time_s + step
                for i in range(4):
                    state[i] = other[i]
            if step == step_s or not moved:
                step_s = step * (min(0.8 * error ** (-1 / 3), 5.0) if error < 64 else 0.2)
    return states
