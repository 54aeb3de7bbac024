"""Detection against a SciPy k-d tree for each minute. Arguments: [MILLIONS of rows [FOLDER]].

Both start from the same positions at whole minutes, and give the pairs of each day.
"""

import numpy as np
from scipy.spatial import KDTree

from benchmarks.ais_import import import_file
from benchmarks.made_up_ais import file_asked_for
from benchmarks.measuring import alone, peak_memory_mb, show, spent
from models.arrays import Ints
from models.traffic.detection import detect_encounters, tanker_rank
from models.traffic.sphere import EARTH_RADIUS_NM, unit_vectors
from models.traffic.tracks import Tracks
from models.units import SECONDS_PER_DAY
from services.ais.positions import read_minutes, stored_days
from services.contract.dataset import Dataset
from services.files.import_reports import REPORT_FILE
from services.ships.fleet import load_fleet

RADIUS_NM = 1.0


def tree_pairs(positions: Tracks, rank: Ints) -> Ints:
    by_time = np.argsort(positions.time_s, kind="stable")
    points = unit_vectors(positions.lon, positions.lat)
    chord = 2 * np.sin(RADIUS_NM / EARTH_RADIUS_NM / 2)
    minutes = np.split(by_time, np.flatnonzero(np.diff(positions.time_s[by_time])) + 1)
    rows = np.concatenate(
        [rows[KDTree(points[rows]).query_pairs(chord, output_type="ndarray")] for rows in minutes]
    )
    return _pair_keys(*positions.mmsi[rows[rank[rows].any(axis=1)]].T)


def our_pairs(positions: Tracks, rank: Ints) -> Ints:
    (found,) = detect_encounters(positions, rank, np.zeros_like(rank), [RADIUS_NM])
    return _pair_keys(positions.mmsi[found.tanker_row], positions.mmsi[found.other_row])


def _pair_keys(one: Ints, other: Ints) -> Ints:
    return np.unique(np.minimum(one, other) * 10**9 + np.maximum(one, other))


def main() -> None:
    seconds = {name: np.zeros(2) for name in ("reading", "searisk", "k-d tree")}
    pairs, same = 0, True
    with file_asked_for() as path:
        folder = path.with_suffix("")
        if not (folder / REPORT_FILE).exists():
            alone(import_file, path)
        vessels = load_fleet(Dataset("ais", "", "made up", folder), None).vessels
        for number, day in enumerate(stored_days(folder)):
            start_s = day * SECONDS_PER_DAY
            positions, reading = spent(
                read_minutes, folder, start_s, start_s + SECONDS_PER_DAY, 600
            )
            rank = tanker_rank(vessels)[vessels.index_of(positions.mmsi)]
            if not number:
                our_pairs(positions, rank)  # loads the compiled sweep
            found, ours = spent(our_pairs, positions, rank)
            expected, tree = spent(tree_pairs, positions, rank)
            pairs, same = pairs + len(found), same and np.array_equal(found, expected)
            for total, cost in zip(seconds.values(), (reading, ours, tree), strict=True):
                total += cost.wall_s, cost.cpu_s
    for name, (wall_s, cpu_s) in seconds.items():
        show(name, f"{wall_s:.2f} s, {cpu_s:.2f} s of CPU")
    show("pairs and days", f"{pairs:,}", "the same", same)
    for name, ratio in zip(("wall", "CPU"), seconds["k-d tree"] / seconds["searisk"], strict=True):
        show(f"times faster, in {name} time", f"{ratio:.1f}", "5", ratio >= 5)
    show("peak memory", f"{peak_memory_mb():,.0f} MB", "2 GB", peak_memory_mb() < 2000)


if __name__ == "__main__":
    main()
