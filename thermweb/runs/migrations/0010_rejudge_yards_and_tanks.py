from typing import Any

from django.db import migrations


def list_for_rejudging(apps: Any, schema_editor: Any) -> None:
    """Every test that awaits review or is in force, whatever was found of it before."""
    runs = apps.get_model("runs", "Run").objects.filter(status__in=("submitted", "approved"))
    model = apps.get_model("runs", "Rejudgement")
    model.objects.all().delete()
    rows = (model(run_id=run, snapshot_id=snapshot) for run, snapshot in runs.values_list("pk", "snapshot_id"))
    model.objects.bulk_create(rows, batch_size=500)


class Migration(migrations.Migration):
    dependencies = [("runs", "0009_feeds")]
    operations = [migrations.RunPython(list_for_rejudging, migrations.RunPython.noop)]
