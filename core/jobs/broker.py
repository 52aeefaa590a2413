"""Celery's parts that we adjust for a Redis that comes and goes."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from celery import beat
from kombu.transport import redis, virtual

logger = logging.getLogger(__name__)


class QoS(redis.QoS):
    """Frees a message's prefetch slot even if Redis is away when the message is acknowledged.

    Kombu keeps the slot. A worker with no free slot stops reading from Redis, so it never learns
    that the connection broke, and stays deaf until it is restarted.
    """

    def ack(self, delivery_tag: str) -> None:
        with self._freeing(delivery_tag):
            super().ack(delivery_tag)

    def reject(self, delivery_tag: str, requeue: bool = False) -> None:
        with self._freeing(delivery_tag):
            super().reject(delivery_tag, requeue)

    @contextmanager
    def _freeing(self, delivery_tag: str) -> Iterator[None]:
        try:
            yield
        except self.channel.connection_errors:
            logger.warning("Redis was away when a message was acknowledged")
            virtual.QoS.ack(self, delivery_tag)


class Channel(redis.Channel):
    QoS = QoS


class Transport(redis.Transport):
    Channel = Channel


class Scheduler(beat.Scheduler):
    """Celery's scheduler without its file, since the jobs' keys tell what has run.

    It logs an outage in one line for each try.
    """

    def apply_entry(self, entry: Any, producer: Any = None) -> None:
        try:
            self.apply_async(entry, producer=producer, advance=False)
        except beat.SchedulingError as error:
            logger.warning("%s", error)
