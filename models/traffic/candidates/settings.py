"""How candidates are counted."""

from models.parameters import Strict, assumed


class CandidateCounting(Strict):
    """Which parts of the tracks count, and how near two of them must pass."""

    radius_m: float = assumed(
        100.0,
        "Tracks that pass this near each other are paired. It must be small beside a lane's width.",
        ge=20,
        le=1000,
    )
    harbour_radius_nm: float = assumed(
        2.0,
        "A slow ship this near a place where it stops is manoeuvring, and is left out. 0 counts "
        "manoeuvres too.",
        ge=0,
        le=20,
    )
    harbour_speed_kn: float = assumed(8.0, "A faster ship is never manoeuvring.", ge=0, le=30)
    steady_gap_min: float = assumed(
        60.0,
        "A gap of up to this is bridged, beyond max_gap_min, if the ship plainly kept its "
        "course and speed.",
        ge=0,
        le=120,
    )
