from django.urls import path

from .views import board, desk, yard

urlpatterns = [
    path("due/", board.due, name="due"),
    path("jobs/<int:pk>/drafts.zip", board.drafts, name="job-drafts"),
    path("jobs/", board.jobs, name="jobs"),
    path("jobs/new/", board.new_job, name="new-job"),
    path("jobs/<int:pk>/", board.job, name="job"),
    path("jobs/<int:pk>/logs/", board.sort_logs, name="job-logs"),
    path("jobs/<int:pk>/progress/", board.progress, name="job-progress"),
    path("jobs/<int:pk>/documents.zip", board.files, name="job-files"),
    path("renewals/<int:pk>/", desk.renewal, name="renewal-record"),
    path("renewals/<int:pk>/logs/", desk.add_logs, name="renewal-logs"),
    path("renewals/<int:pk>/remove/", desk.remove, name="remove-renewal"),
    path("renewals/<int:pk>/defects.pdf", desk.notice, name="notice-of-defects"),
    path("renewals/<int:pk>/files/<slug:name>", desk.file, name="renewal-file"),
    path("yard/", yard.visit, name="yard"),
    path("yard/worker.js", yard.worker, name="yard-worker"),
    path("yard/jobs/<int:pk>/", yard.job, name="yard-job"),
    path("yard/jobs/<int:job_pk>/add/", yard.visit, name="yard-add"),
    path("yard/renewals/<int:pk>/", yard.visit, name="yard-vehicle"),
]
