"""Django settings. What differs between runs comes from the environment (see ../django.ts)."""

import os
import secrets
from pathlib import Path

DATA = Path(os.environ["SITE_DATA"])

# As in production, so that routers get the real 404 and 500 pages.
DEBUG = False
ALLOWED_HOSTS = ["127.0.0.1", "localhost"]
SECRET_KEY = secrets.token_hex(32)
ROOT_URLCONF = "django_site.urls"
SITE_ID = 1
TIME_ZONE = "UTC"
STATIC_URL = "/static/"
MEDIA_URL = "/media/"
MEDIA_ROOT = DATA / "media"

AUTH_USER_MODEL = "openwisp_users.User"
# The password lasts one run; the default hasher would only slow the start.
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]

# An app overrides the templates of those after it, so OpenWISP's come before the admin.
INSTALLED_APPS = [
    *(
        f"django.contrib.{name}"
        for name in "auth contenttypes gis humanize messages sessions sites staticfiles".split()
    ),
    "allauth",
    "allauth.account",
    "allauth.socialaccount",
    *(f"openwisp_controller.{name}" for name in "config connection pki geo".split()),
    "openwisp_users",
    "openwisp_ipam",
    *(f"openwisp_monitoring.{name}" for name in "monitoring device check".split()),
    "openwisp_network_topology",
    "openwisp_notifications",
    "openwisp_utils.admin_theme",
    "admin_auto_filters",
    "django.contrib.admin",
    "django.forms",
    "django_filters",
    "drf_yasg",
    "flat_json_widget",
    "import_export",
    "leaflet",
    "nested_admin",
    "rest_framework",
    "rest_framework.authtoken",
    "rest_framework_gis",
    "reversion",
    "sortedm2m",
]
EXTENDED_APPS = ["django_loci", "django_x509"]

MIDDLEWARE = [
    "django_site.middleware.one_request_at_a_time",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "allauth.account.middleware.AccountMiddleware",
]

FORM_RENDERER = "django.forms.renderers.TemplatesSetting"
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "OPTIONS": {
            "loaders": [
                "django.template.loaders.app_directories.Loader",
                "openwisp_utils.loaders.DependencyLoader",
            ],
            "context_processors": [
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
                "django.template.context_processors.request",
                "openwisp_notifications.context_processors.notification_api_settings",
                "openwisp_utils.admin_theme.context_processor.admin_theme_settings",
                "openwisp_utils.admin_theme.context_processor.menu_groups",
            ],
        },
    }
]

SPATIALITE_LIBRARY_PATH = "mod_spatialite.so"
DATABASES = {
    "default": {
        "ENGINE": "openwisp_utils.db.backends.spatialite",
        "NAME": str(DATA / "openwisp.sqlite3"),
        "OPTIONS": {"init_command": "PRAGMA synchronous=OFF"},
    }
}
TIMESERIES_DATABASE = {
    "BACKEND": "openwisp_monitoring.db.backends.influxdb",
    "HOST": "127.0.0.1",
    "PORT": os.environ["SITE_INFLUXDB_PORT"],
    "NAME": "openwisp",
    "USER": "openwisp",
    "PASSWORD": "unchecked",
}

# No Redis and no worker. Every change goes through the one server process, so a cache in its
# memory stays true. Background tasks run inside the request, and one that fails makes it a 500.
CACHES = {
    "default": {
        "BACKEND": "django.core.cache.backends.locmem.LocMemCache",
        "OPTIONS": {"MAX_ENTRIES": 100_000},
    }
}
CHANNEL_LAYERS = {"default": {"BACKEND": "channels.layers.InMemoryChannelLayer"}}
CELERY_BROKER_URL = "memory://"
CELERY_TASK_ALWAYS_EAGER = True
CELERY_TASK_EAGER_PROPAGATES = True

# All sandbox routers have the same addresses; each is in an organization of its own.
OPENWISP_CONTROLLER_SHARED_MANAGEMENT_IP_ADDRESS_SPACE = False

# Nothing calls out. Usage metrics are an app that is not installed above, geocoding runs only for
# locations and `check --deploy`, and SSH needs credentials, of which there are none.
EMAIL_BACKEND = "django.core.mail.backends.dummy.EmailBackend"
OPENWISP_CONTROLLER_WHOIS_ENABLED = False
OPENWISP_MONITORING_AUTO_IPERF3 = False
OPENWISP_MONITORING_AUTO_PING = False
OPENWISP_MONITORING_DEVICE_RECOVERY_DETECTION = False
OPENWISP_MONITORING_MAC_VENDOR_DETECTION = False
OPENWISP_NOTIFICATIONS_EMAIL_ENABLED = False

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "handlers": {"stderr": {"class": "logging.StreamHandler"}},
    "root": {"handlers": ["stderr"], "level": "WARNING"},
    # Says which part of a health sample broke the schema.
    "loggers": {"openwisp_monitoring.device.api": {"level": "INFO"}},
}
