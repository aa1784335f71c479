"""`python -m django_site migrate` fills an empty database; `serve` runs the server on one."""

import os
import sys

import django
from celery import Celery
from django.core.management import call_command
from django.db.models.signals import post_save


def refuse_other_hosts(event, arguments):
    """Backs up the settings: should a module call out after all, it fails before sending."""
    if event in ("socket.getaddrinfo", "socket.gethostbyname"):
        host = arguments[0]
    elif event in ("socket.connect", "socket.sendto") and isinstance(arguments[1], tuple):
        host = arguments[1][0]
    else:
        return
    if host != "127.0.0.1":
        raise PermissionError(f"the test server stays on loopback, but tried to reach {host}")


def create_admin():
    from django.contrib.auth import get_user_model
    from rest_framework.authtoken.models import Token

    password = os.environ["SITE_PASSWORD"]
    admin = get_user_model().objects.create_superuser("admin", "admin@example.org", password)
    Token.objects.create(user=admin, key=os.environ["SITE_TOKEN"])


def open_registration(instance, created, **_):
    """The REST API cannot set a shared secret, so each new organization's is its name."""
    from openwisp_controller.config.models import OrganizationConfigSettings

    if created:
        OrganizationConfigSettings.objects.update_or_create(
            organization=instance,
            defaults={"registration_enabled": True, "shared_secret": instance.name},
        )


def main(command):
    sys.addaudithook(refuse_other_hosts)
    os.environ["DJANGO_SETTINGS_MODULE"] = "django_site.settings"
    celery = Celery("django_site")
    celery.config_from_object("django.conf:settings", namespace="CELERY")
    celery.set_default()
    django.setup()
    if command == "migrate":
        call_command("migrate", interactive=False)
    elif command == "serve":
        from django.core.servers.basehttp import run
        from django.core.wsgi import get_wsgi_application

        create_admin()
        post_save.connect(open_registration, sender="openwisp_users.Organization")
        run("127.0.0.1", int(os.environ["SITE_PORT"]), get_wsgi_application(), threading=True)
    else:
        sys.exit(__doc__)


main(sys.argv[-1])
