"""The audit trail and the histories name fields in their reader's language."""

import re

from django.apps import apps

from tests.routes import all_routes
from thermweb.common.changes import model_of, worded_changes
from thermweb.common.i18n.languages import speaking
from thermweb.stations.models import AuditEntry, Versioned
from thermweb.stations.records.saving import differences

# Columns of the simulated logs, and what Russian leaves in Latin letters.
NOT_ENGLISH = re.compile(r"(Ti|Te)\d+|Power|Temperature[^,]*|sha256|PDF|ATP|VIN")


def english_in(model, changes):
    with speaking("ru"):
        names = [name for name, _before, _after in worded_changes(model, changes)]
    return {name for name in names if re.search("[A-Za-z]{3}", NOT_ENGLISH.sub("", name))}


def test_no_field_of_any_record_is_named_in_english(cast, monkeypatch):
    monkeypatch.setattr("thermweb.stations.records.saving._shown", lambda record, field: "value")
    models = [each for each in apps.get_models() if issubclass(each, Versioned)]
    assert not {name for model in models for name in english_in(model, differences(None, model()))}


def test_nor_is_any_key_within_one(cast):
    all_routes(cast)
    assert not {
        name for each in AuditEntry.objects.all() for name in english_in(model_of(each.record)[0], each.changes)
    }
