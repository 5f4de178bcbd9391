"""Which tables a backup holds, and their models as they were at a given state of the migrations."""

from collections.abc import Mapping

from django.apps import apps
from django.db import connection
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.loader import MigrationLoader
from django.db.models import Model

from calculations.errors import InputError

from ..database import migrate, rights_explained

# Sign-ins, lock-outs, and what Django fills in by itself.
APPS_LEFT_OUT = {"admin", "auth", "axes", "contenttypes", "sessions"}
CACHES = {"live.checkpoint", "runs.draftfigure", "runs.evaluation", "stations.guess", "stations.keptfile"}

State = Mapping[str, str]  # each app's latest migration


def applied_state() -> dict[str, str]:
    loader = MigrationLoader(connection)
    applied = {key for key in loader.applied_migrations if key[0] not in APPS_LEFT_OUT}
    if unknown := sorted(applied - set(loader.disk_migrations)):
        raise InputError(f"a newer Thermweb has migrated this database ({'.'.join(unknown[0])}). Use that one")
    in_order = (key for leaf in loader.graph.leaf_nodes() for key in loader.graph.forwards_plan(leaf))
    return dict(key for key in dict.fromkeys(in_order) if key in applied)


def is_known(state: State) -> bool:
    return set(state.items()) <= set(MigrationLoader(None).graph.nodes)


def models_at(state: State) -> dict[str, type[Model]]:
    """By label, with the tables behind many-to-many fields."""
    historical = MigrationLoader(None).project_state(list(state.items())).apps
    found = {
        model._meta.label_lower: model
        for model in historical.get_models(include_auto_created=True)
        if model._meta.app_label in state and model._meta.managed and not model._meta.proxy
    }
    return {label: found[label] for label in sorted(found.keys() - CACHES)}


def go_to(state: State) -> None:
    """For a database that holds no data. A new one goes straight there; any other goes up to date, and back."""
    executor = MigrationExecutor(connection)
    if not executor.loader.applied_migrations:
        with rights_explained():
            executor.migrate(list(state.items()))
        return
    migrate()
    for app in apps.get_app_configs():
        if applied_state().get(app.label) != state.get(app.label):
            migrate(app.label, state.get(app.label, "zero"))
