from django.apps import AppConfig


class RenewalsConfig(AppConfig):
    name = "thermweb.renewals"

    def ready(self) -> None:
        from reports.certification.outside import granted

        from .workflow import finish_when_granted

        granted.connect(finish_when_granted)
