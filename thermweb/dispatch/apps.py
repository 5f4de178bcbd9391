from django.apps import AppConfig


class DispatchConfig(AppConfig):
    name = "thermweb.dispatch"

    def ready(self) -> None:
        from thermweb.stations.mail.outbox import about_to_send

        from .mailing import check_attachments

        about_to_send.connect(check_attachments)
