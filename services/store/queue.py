"""Wake Celery workers. The tasks table is the truth, so a message may be lost or come twice.

A message names no task. It only makes a worker look at the table sooner than it would have.
"""

import logging
import math
import time
from collections.abc import Sequence
from functools import cached_property
from typing import Any

from services.settings import Settings

QUEUE_NAME = "searisk"
TASK_NAME = "searisk.run_next_task"
_REST_SECONDS = 10  # after a failure, as each try at a silent broker costs its timeout

logger = logging.getLogger(__name__)


class TaskQueue:
    """Does nothing without a broker: the embedded runner polls the table."""

    def __init__(self, settings: Settings) -> None:
        self._broker_url = settings.broker_url
        self._last_failure = -math.inf

    @cached_property
    def celery(self) -> Any:
        from celery import Celery

        app = Celery("searisk", broker=self._broker_url, set_as_current=False)
        app.conf.update(
            accept_content=["json"],
            broker_connection_max_retries=None,
            broker_connection_retry_on_startup=True,
            broker_transport_options={
                "max_retries": 1,
                "socket_connect_timeout": 3,
                "socket_keepalive": True,
                "socket_timeout": 3,  # else a Redis that hangs would hang every submission
            },
            task_default_queue=QUEUE_NAME,
            task_ignore_result=True,
            task_publish_retry=False,
            task_serializer="json",
            worker_enable_remote_control=False,
            worker_lost_wait=0.5,  # a dead process's place stays taken this long
            worker_prefetch_multiplier=0,  # no limit: a failed acknowledgement keeps its slot
        )
        return app

    def send(self, task_ids: Sequence[str]) -> None:
        """A message for each. Call this after the commit that made the tasks."""
        if self._broker_url is None or time.monotonic() - self._last_failure < _REST_SECONDS:
            return
        from kombu.exceptions import OperationalError
        from redis import RedisError

        try:
            for _ in task_ids:
                self.celery.send_task(TASK_NAME)
        except (OperationalError, RedisError) as error:
            self._last_failure = time.monotonic()
            logger.warning("The broker is out of reach; workers will find the tasks: %s", error)

    def length(self) -> int | None:
        """The messages that no worker has taken. None if there is no broker to ask."""
        if self._broker_url is None:
            return None
        from kombu.exceptions import OperationalError
        from redis import RedisError

        try:
            with self.celery.connection_for_read() as connection:
                return int(connection.default_channel.client.llen(QUEUE_NAME))
        except (OperationalError, RedisError) as error:
            logger.warning("The broker is out of reach: %s", error)
            return None
