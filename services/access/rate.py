"""The limit on each key's requests: a token bucket that holds one minute's worth."""

import math
import time
from collections.abc import Callable

from services.errors import TooManyError


class RateLimit:
    """Counts in this process, and is for one thread: the event loop's."""

    def __init__(self, per_minute: int, clock: Callable[[], float] = time.monotonic) -> None:
        self._per_minute = per_minute
        self._clock = clock
        self._buckets: dict[str | None, tuple[float, float]] = {}

    def admit(self, key_id: str | None) -> None:
        now_s, per_second = self._clock(), self._per_minute / 60
        tokens, then_s = self._buckets.get(key_id, (self._per_minute, now_s))
        tokens = min(self._per_minute, tokens + (now_s - then_s) * per_second)
        if tokens < 1:
            raise past_the_limit(self._per_minute, tokens)
        self._buckets[key_id] = tokens - 1, now_s


def past_the_limit(per_minute: int, tokens: float) -> TooManyError:
    return TooManyError(
        f"The limit is {per_minute:,} requests a minute for each key "
        "(SEARISK_MAX_REQUESTS_PER_MINUTE).",
        retry_after_s=math.ceil((1 - tokens) / (per_minute / 60)),
    )
