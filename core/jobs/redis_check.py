"""Whether Redis can carry the jobs."""

from django.conf import settings

from core.serving.database import Fault


def find_fault() -> Fault | None:
    import redis
    from redis.backoff import NoBackoff
    from redis.retry import Retry

    patience = {"socket_timeout": 1, "socket_connect_timeout": 1, "retry": Retry(NoBackoff(), 0)}
    try:
        with redis.Redis.from_url(settings.REDIS_URL, **patience) as client:
            # The newest command that workers use. A hosted Redis need not tell its true version.
            client.zrange("kontantvurdering-probe", 0, 0, byscore=True)
    except redis.ResponseError as error:
        advice = "Redis 6.2 or later is needed, and a user in REDIS_URL that may use all of its database."
        return Fault("unsupported", f"Redis refuses what the workers need: {str(error).strip()}. {advice}")
    except redis.RedisError:
        return Fault("unreachable", "Redis cannot be reached.")
    return None
