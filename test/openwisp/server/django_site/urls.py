from django.contrib import admin
from django.urls import include, path

urlpatterns = [
    path("admin/", admin.site.urls),
    path("api/v1/", include("openwisp_utils.api.urls")),
    path("api/v1/", include(("openwisp_users.api.urls", "users"))),
    path("", include("openwisp_controller.urls")),
    path("", include("openwisp_monitoring.urls")),
    path("api/v1/", include("openwisp_network_topology.api.urls")),
]
