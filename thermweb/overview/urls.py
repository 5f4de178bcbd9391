from django.urls import path

from . import clients, merge_pages, queue, search

urlpatterns = [
    path("review/", queue.queue, name="queue"),
    path("review/next/", queue.next_in_line, name="next"),
    path("documents/drafts/", queue.queue, name="drafts"),
    path("search/", search.search, name="search"),
    path("clients/<int:pk>/", clients.client, name="client"),
    path("clients/<int:pk>/merge/", merge_pages.clients, name="merge-client"),
    path("vehicles/<int:pk>/merge/", merge_pages.vehicles, name="merge-vehicle"),
]
