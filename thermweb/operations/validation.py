"""The validation record: examples with known answers against what this installation computes."""

import json
import platform
from collections.abc import Sequence
from importlib.metadata import version
from typing import Any

from django.db import DatabaseError
from django.utils import timezone

from calculations import __version__
from calculations.published import MISPRINTS, Comparison
from calculations.rounding import places_for
from thermweb.common.i18n.languages import for_the_record
from thermweb.common.i18n.numbers import fixed, typed
from thermweb.common.pdf.render import render_pdf
from thermweb.stations.models import Station
from thermweb.stations.rules.edition import Edition, edition_of, listed

LIBRARIES = ("numpy", "scipy", "pydantic", "polars", "python-calamine", "Django", "WeasyPrint", "pyHanko")


def _rows(comparisons: Sequence[Comparison]) -> list[dict[str, Any]]:
    return [
        {
            "example": each.example,
            "inputs": json.dumps(each.example.case, ensure_ascii=False),
            "figure": each.figure,
            "expected": typed(each.figure.published),
            "computed": fixed(each.computed, min(places_for(each.figure.tolerance, 1) + 1, 12)),
            "tolerance": f"{each.figure.tolerance:.2g}",
            "agrees": each.agrees,
        }
        for each in comparisons
    ]


def summary(published: Sequence[Comparison], others: Sequence[Comparison]) -> str:
    first, second = (f"{sum(each.agrees for each in part)} of {len(part)}" for part in (published, others))
    return f"{first} published figures agree, and {second} that rest on no published figure."


def _rules() -> list[tuple[str, Edition, list[dict[str, Any]]]]:
    """Each station's page of rules. An installation that has no station yet has Thermweb's own figures."""
    try:
        editions = [(each.name, edition_of(each)) for each in Station.objects.order_by("pk")]
    except DatabaseError:  # it is not migrated yet
        editions = []
    return [(name, edition, listed(edition)) for name, edition in editions or [("", Edition())]]


def record(published: Sequence[Comparison], others: Sequence[Comparison]) -> bytes:
    with for_the_record("en"):
        context = {
            "station": {"name": f"Thermweb {__version__}"},
            "made": timezone.now(),
            "parts": {"Published examples": _rows(published), "Examples with no published figure": _rows(others)},
            "summary": summary(published, others),
            "sound": all(each.agrees for each in (*published, *others)),
            "versions": {
                "Thermweb": __version__,
                "Python": platform.python_version(),
                "System": platform.platform(),
                **{name: version(name) for name in LIBRARIES},
            },
            "misprints": MISPRINTS,
            "stations": _rules(),
        }
        return render_pdf("print/validation.html", context)
