from django.urls import path

from .kinds.capacity import views as capacity
from .views import options, pictures, plan, readings, result
from .views import path as steps

urlpatterns = [
    path("tests/", result.runs, name="runs"),
    path("tests/new/", steps.new, name="new-run"),
    path("vehicles/<int:vehicle_pk>/test/", steps.retest, name="retest"),
    path("tests/<int:pk>/", result.run, name="run"),
    path("tests/<int:pk>/vehicle/", steps.vehicle, name="run-vehicle"),
    path("tests/<int:pk>/dimensions/", steps.dimensions, name="run-dimensions"),
    path("tests/<int:pk>/test/", steps.test, name="run-test"),
    path("tests/<int:pk>/plan/", plan.plan, name="run-plan"),
    path("tests/<int:pk>/columns/", readings.mapping, name="run-mapping"),
    path("tests/<int:pk>/readings/", readings.readings, name="run-readings"),
    path("tests/<int:pk>/readings/propose/", readings.propose_period, name="propose-period"),
    path("tests/<int:pk>/span/", readings.span, name="run-span"),
    path("tests/<int:pk>/method/", steps.choose_method, name="choose-method"),
    path("tests/<int:pk>/pictures/", pictures.pictures, name="run-pictures"),
    path("tests/<int:pk>/case.json", result.case_file, name="case-file"),
    path("tests/<int:pk>/submit/", result.submit, name="submit"),
    path("tests/<int:pk>/recall/", result.recall, name="recall"),
    path("tests/<int:pk>/amend/", result.amend, name="amend"),
    path("tests/<int:pk>/discard/", steps.discard, name="discard"),
    path("files/<int:pk>/", steps.file, name="run-file"),
    path("files/<int:pk>/options/", options.options, name="log-options"),
    path("files/<int:pk>/remove/", steps.remove_file, name="remove-file"),
    path("units/<int:model_pk>/test/", capacity.start, name="start-capacity-test"),
]
