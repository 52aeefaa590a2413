"""Settings. Those that an installation may change come from the environment: see docs/operations.md."""

from datetime import timedelta

import font_source_sans_pro

from api import settings as api_settings
from config import catalogues, environment, paths

DEMO = environment.flag("KONTANT_DEMO")
DEBUG = environment.flag("KONTANT_DEBUG")
DATA_DIR = paths.data_dir(demo=DEMO)
EXAMPLES_DIR = paths.ASSETS_DIR / "examples"
# Lets a one-person installation waive the rule that builder and publisher are two people.
PUBLISH_OWN_EDITIONS = environment.flag("KONTANT_PUBLISH_OWN_EDITIONS")

# The demo ignores these, so that made-up data cannot reach a real database, queue, host or mailbox.
DATABASE_URL = "" if DEMO else environment.text("DATABASE_URL")
REDIS_URL = "" if DEMO else environment.redis_url()
REDIS_OPTIONS = {} if DEMO else environment.redis_options()
PUBLIC_HOSTS = [] if DEMO else environment.public_hosts()
_MAIL = {} if DEMO else environment.mail_settings()
INBOX_DIR = None if DEMO else environment.inbox_dir()
FETCH = [] if DEMO else environment.fetch_addresses()
FETCH_AT = environment.times_of_day("KONTANT_FETCH_AT", "05:30,17:30")
FETCH_SECONDS = environment.seconds("KONTANT_FETCH_SECONDS", 60)
# A file that has not been written to for this long is taken to be whole.
INBOX_SETTLE_SECONDS = 30

ALLOWED_HOSTS = PUBLIC_HOSTS + environment.LOOPBACK_HOSTS
if PUBLIC_HOSTS:
    if DEBUG:
        raise environment.SettingError("KONTANT_DEBUG cannot be on for a public host.")
    SECRET_KEY = environment.production_secret_key()
    SECURE_SSL_REDIRECT = SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = LANGUAGE_COOKIE_SECURE = True
    SECURE_HSTS_SECONDS = 365 * 24 * 3600
    SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = True
else:
    SECRET_KEY = environment.text("KONTANT_SECRET_KEY") or paths.generated_secret_key(DATA_DIR)
SITE_URL = f"https://{PUBLIC_HOSTS[0].lstrip('.')}" if PUBLIC_HOSTS else ""
# Only these may say that a request came by HTTPS, and from whom.
TRUSTED_PROXIES = environment.trusted_proxies()
# The internal addresses that webhooks may be sent to.
WEBHOOK_NETWORKS = environment.networks("KONTANT_WEBHOOK_NETWORKS")

CONTENT_SECURITY_POLICY = {
    "DIRECTIVES": {
        "default-src": ["'self'"],
        "img-src": ["'self'", "data:"],
        "object-src": ["'none'"],
        "base-uri": ["'none'"],
        "form-action": ["'self'"],
        "frame-ancestors": ["'none'"],
    }
}

DATABASES = {"default": environment.database_settings(DATABASE_URL, DATA_DIR)}
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

INSTALLED_APPS = [
    "core",
    "core.accounts",
    "core.jobs",
    "core.audit",
    "core.parameters",
    "core.intake",
    "core.feeds",
    "core.webhooks",
    "bonds",
    "bonds.figures",
    "bonds.notes",
    "tables",
    "valuation",
    "valuation.cases",
    "valuation.batches",
    "portfolios.cover",
    "portfolios.returns",
    "portfolios.indices",
    "portfolios.holdings",
    "api",
    "demo",
    "axes",
    "rest_framework",
    "drf_spectacular",
    "drf_spectacular_sidecar",
    "core.accounts.admin_site.SiteConfig",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.sessions",
    "django.contrib.messages",
    "django.contrib.staticfiles",
]

MIDDLEWARE = [
    "core.serving.middleware.identify_and_log",
    "core.serving.middleware.see_past_proxies",
    "core.serving.bodies.refuse_cut_off_bodies",
    "core.serving.health.answer_probes",
    "django.middleware.security.SecurityMiddleware",
    "csp.middleware.CSPMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.locale.LocaleMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.auth.middleware.LoginRequiredMiddleware",
    "core.accounts.gate.FirstStepsMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "axes.middleware.AxesMiddleware",
]

ROOT_URLCONF = "config.urls"
WSGI_APPLICATION = "config.wsgi.application"

TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [paths.ASSETS_DIR / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.template.context_processors.i18n",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
                "core.context.installation",
            ],
            "builtins": [
                "django.templatetags.i18n",
                "django.templatetags.static",
                "core.templatetags.display",
            ],
        },
    }
]

AUTH_USER_MODEL = "accounts.User"
LOGIN_URL = "login"
LOGIN_REDIRECT_URL = "home"
LOGOUT_REDIRECT_URL = "login"
AUTHENTICATION_BACKENDS = ["axes.backends.AxesStandaloneBackend", "django.contrib.auth.backends.ModelBackend"]
_VALIDATORS = "django.contrib.auth.password_validation"
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": f"{_VALIDATORS}.MinimumLengthValidator", "OPTIONS": {"min_length": 12}},
    {"NAME": f"{_VALIDATORS}.UserAttributeSimilarityValidator"},
    {"NAME": f"{_VALIDATORS}.CommonPasswordValidator"},
    {"NAME": f"{_VALIDATORS}.NumericPasswordValidator"},
]
PASSWORD_RESET_TIMEOUT = 2 * 3600
# Not in the demo, whose logins are shared and printed.
REQUIRE_SECOND_FACTOR = not DEMO and environment.flag("KONTANT_REQUIRE_SECOND_FACTOR")

AXES_FAILURE_LIMIT = 5
AXES_COOLOFF_TIME = timedelta(minutes=30)
AXES_RESET_ON_SUCCESS = AXES_DISABLE_ACCESS_LOG = True
AXES_RESET_COOL_OFF_ON_FAILURE_DURING_LOCKOUT = AXES_ENABLE_ADMIN = AXES_VERBOSE = False
AXES_SENSITIVE_PARAMETERS = ["username", "ip_address", "code"]
AXES_LOCKOUT_CALLABLE = "core.accounts.lockout.locked_page"
# By name alone, which the silenced check warns of: a whole bank comes from one address.
AXES_LOCKOUT_PARAMETERS = ["username"]
SILENCED_SYSTEM_CHECKS = ["axes.W006"]

REST_FRAMEWORK = api_settings.REST_FRAMEWORK
SPECTACULAR_SETTINGS = api_settings.SPECTACULAR_SETTINGS

LANGUAGE_CODE = "da"
LANGUAGES = [("da", "Dansk"), ("en", "English")]
LANGUAGE_COOKIE_AGE = 365 * 24 * 3600
LOCALE_PATHS = [paths.ASSETS_DIR / "locale"]
TIME_ZONE = "Europe/Copenhagen"
if paths.IN_CHECKOUT:
    catalogues.compile_if_stale(LOCALE_PATHS[0])

STATIC_URL = "/static/"
STATICFILES_DIRS = [paths.ASSETS_DIR / "static", ("fonts", font_source_sans_pro.font_directory)]
WHITENOISE_USE_FINDERS = True

MAIL_ENABLED = bool(_MAIL)
vars().update(_MAIL or {"EMAIL_BACKEND": "django.core.mail.backends.dummy.EmailBackend"})
EMAIL_TIMEOUT = 20
DEFAULT_FROM_EMAIL = environment.text("KONTANT_MAIL_FROM", f"kontantvurdering@{ALLOWED_HOSTS[0].lstrip('.')}")

JOB_CELERY_APP = "config.celery.app"
JOB_LEASE_SECONDS = environment.seconds("KONTANT_JOB_LEASE_SECONDS", 30)
JOB_TIME_LIMIT_SECONDS = environment.seconds("KONTANT_JOB_TIME_LIMIT_SECONDS", 3600)
JOB_SWEEP_SECONDS = JOB_LEASE_SECONDS / 4
JOB_SCHEDULE_SECONDS = JOB_LEASE_SECONDS * 2

LOG_LEVEL = environment.choice("KONTANT_LOG_LEVEL", "warning", "info", "warning", "error").upper()
LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"line": {"()": "core.logs.Formatter"}},
    "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": "line"}},
    "root": {"handlers": ["stderr"], "level": LOG_LEVEL},
    "loggers": {
        "django": {"handlers": [], "level": LOG_LEVEL},
        # Requests and jobs have a line each of our own; these would repeat it.
        "django.request": {"level": "ERROR"},
        "celery.app.trace": {"level": "WARNING"},
        "celery.beat": {"level": "WARNING"},
        "celery.worker.strategy": {"level": "WARNING"},
    },
}
