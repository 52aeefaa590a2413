"""Settings. Those that an installation may change come from the environment."""

import environ

from config import catalogues, paths

env = environ.Env()

DEMO = env.bool("KONTANT_DEMO", default=False)
DEBUG = env.bool("KONTANT_DEBUG", default=False)
DATA_DIR = paths.data_dir(demo=DEMO)
EXAMPLES_DIR = paths.ASSETS_DIR / "examples"
SECRET_KEY = env.str("KONTANT_SECRET_KEY", default="") or paths.generated_secret_key(DATA_DIR)
ALLOWED_HOSTS = env.list("KONTANT_ALLOWED_HOSTS", default=["127.0.0.1", "localhost"])
# Lets a one-person installation waive the rule that builder and publisher are two people.
PUBLISH_OWN_EDITIONS = env.bool("KONTANT_PUBLISH_OWN_EDITIONS", default=False)

# The demo ignores both, so that made-up data cannot reach a real database or a real queue.
DATABASE_URL = "" if DEMO else env.str("DATABASE_URL", default="")
REDIS_URL = "" if DEMO else env.str("REDIS_URL", default="")

if DATABASE_URL:
    DATABASES = {"default": env.db_url_config(DATABASE_URL)}
else:
    DATABASES = {"default": {"ENGINE": "django.db.backends.sqlite3", "NAME": DATA_DIR / "db.sqlite3"}}
if "sqlite" in DATABASES["default"]["ENGINE"]:
    DATABASES["default"]["OPTIONS"] = {
        "transaction_mode": "IMMEDIATE",
        "timeout": 60,
        "init_command": "PRAGMA journal_mode=WAL",
    }
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

INSTALLED_APPS = [
    "core",
    "core.accounts",
    "core.audit",
    "core.parameters",
    "core.intake",
    # bonds
    "bonds",
    # tables
    "tables",
    # valuation
    "demo",
    "core.accounts.admin_site.SiteConfig",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.sessions",
    "django.contrib.messages",
    "django.contrib.staticfiles",
]

MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.locale.LocaleMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.auth.middleware.LoginRequiredMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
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

LANGUAGE_CODE = "da"
LANGUAGES = [("da", "Dansk"), ("en", "English")]
LANGUAGE_COOKIE_AGE = 365 * 24 * 3600
LOCALE_PATHS = [paths.ASSETS_DIR / "locale"]
TIME_ZONE = "Europe/Copenhagen"
if paths.IN_CHECKOUT:
    catalogues.compile_if_stale(LOCALE_PATHS[0])

STATIC_URL = "/static/"
STATICFILES_DIRS = [paths.ASSETS_DIR / "static"]
WHITENOISE_USE_FINDERS = True
MEDIA_ROOT = DATA_DIR / "uploads"
