from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class ReportsConfig(AppConfig):
    name = "reports"
    verbose_name = _("Documents")

    def ready(self) -> None:
        from thermweb.vehicles.signals import compartments_wanted, figures_wanted, vehicle_changed
        from thermweb.vehicles.unit_models.signals import rating_changed

        from .evidence import history, standing

        figures_wanted.connect(history.body_figures)
        compartments_wanted.connect(history.compartments)
        vehicle_changed.connect(standing.review_vehicle)
        rating_changed.connect(standing.review_unit_model)
