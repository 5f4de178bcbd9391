from typing import Any

from django.db import migrations

from thermweb.stations.search import refill

ROWS_AT_ONCE = 20_000


def fold_the_trail(apps: Any, schema_editor: Any) -> None:
    """The column is an index of words, and no part of an entry's hash."""
    model, last = apps.get_model("stations", "AuditEntry"), 0
    while rows := list(
        model.objects.filter(pk__gt=last).order_by("pk").values_list("pk", "record", "actor")[:ROWS_AT_ONCE]
    ):
        refill(model, rows)
        last = rows[-1][0]
    if schema_editor.connection.vendor == "postgresql":
        for column in ("record", "actor"):
            schema_editor.execute(f"DROP INDEX IF EXISTS stations_auditentry_{column}_trigrams")


class Migration(migrations.Migration):
    dependencies = [("stations", "0010_mail_contacts_and_second_factor")]
    operations = [migrations.RunPython(fold_the_trail, migrations.RunPython.noop)]
