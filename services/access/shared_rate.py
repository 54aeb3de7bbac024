"""The limit on each key's requests, counted in Redis for all the API's processes together."""

import asyncio
import logging
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

from services.access.rate import RateLimit, past_the_limit

_LONGEST_WAIT_S = 0.5
_REST_S = 5  # after a failure, so that few requests wait for a Redis that is down
# The bucket of RateLimit, on Redis's clock. It gives what the bucket held before this request.
_TAKE_TOKEN = """
local size, clock = tonumber(ARGV[1]), redis.call('TIME')
local now = clock[1] + clock[2] / 1e6
local bucket = redis.call('HMGET', KEYS[1], 'tokens', 'then')
local elapsed = math.max(0, now - (bucket[2] or now))
local tokens = math.min(size, (bucket[1] or size) + elapsed * size / 60)
if tokens >= 1 then
    redis.call('HSET', KEYS[1], 'tokens', tokens - 1, 'then', now)
    redis.call('EXPIRE', KEYS[1], 60)
end
return tostring(tokens)
"""

logger = logging.getLogger(__name__)


class SharedRateLimit:
    """With no `url`, and while Redis fails, each process counts for itself."""

    def __init__(
        self, per_minute: int, url: str | None, clock: Callable[[], float] = time.monotonic
    ) -> None:
        self._per_minute, self._clock = per_minute, clock
        self._own = RateLimit(per_minute, clock)
        self._take_token = _token_taker(url, per_minute) if url else None
        self._threads = ThreadPoolExecutor(4, "rate-limit")  # not those that routes wait for
        self._resting_until_s = clock()

    async def admit(self, key_id: str | None) -> None:
        tokens = await self._shared_tokens(key_id)
        if tokens is None:
            self._own.admit(key_id)
        elif tokens < 1:
            raise past_the_limit(self._per_minute, tokens)

    async def _shared_tokens(self, key_id: str | None) -> float | None:
        if self._take_token is None or self._clock() < self._resting_until_s:
            return None
        from redis import RedisError

        taking = asyncio.get_running_loop().run_in_executor(self._threads, self._take_token, key_id)
        try:
            return await asyncio.wait_for(taking, _LONGEST_WAIT_S)  # a name's lookup may hang too
        except (RedisError, OSError) as error:
            if self._clock() >= self._resting_until_s:
                logger.warning("Requests are counted in this process, as Redis failed: %r", error)
            self._resting_until_s = self._clock() + _REST_S
            return None


def _token_taker(url: str, per_minute: int) -> Callable[[str | None], float]:
    from redis import Redis

    wait_s = _LONGEST_WAIT_S
    redis = Redis.from_url(url, socket_timeout=wait_s, socket_connect_timeout=wait_s)
    script = redis.register_script(_TAKE_TOKEN)
    return lambda key_id: float(script([f"searisk:rate:{key_id}"], [per_minute]))
