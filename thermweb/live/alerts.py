"""Telling people what cannot wait until the morning: on the page, and by mail."""

from datetime import datetime, timedelta
from typing import Any

from django.db import transaction
from django.urls import reverse
from django.utils import timezone
from django.utils.functional import lazy
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from calculations import atp
from thermweb.common.i18n.dates import moment, respelled
from thermweb.common.i18n.languages import worded
from thermweb.common.i18n.numbers import fixed
from thermweb.common.stored import digest
from thermweb.runs.models import GrowingFile, Run
from thermweb.stations.mail.letters import notify

from .models import Alert

SHORTEST_PATIENCE, LONGEST_PATIENCE = 600.0, (atp.LONGEST_GAP + 5) * 60  # s
TITLES = {
    Alert.Kind.STOPPED: gettext_lazy("The feed has stopped"),
    Alert.Kind.SENSOR: gettext_lazy("A sensor has died"),
    Alert.Kind.BROKEN: gettext_lazy("A condition was broken, and the 12 h start again"),
    Alert.Kind.PASSED: gettext_lazy("The test has passed and can be stopped"),
}


def patience(interval: float | None) -> timedelta:
    """How long a feed may be silent: for three of its logger's intervals, within limits."""
    return timedelta(seconds=min(max(3 * (interval or LONGEST_PATIENCE), SHORTEST_PATIENCE), LONGEST_PATIENCE))


def raise_once(run: Run, kind: Alert.Kind, occasion: Any, /, **values: Any) -> None:
    """It goes to the test's author and to whoever feeds it, once the alert is stored."""
    identity = {"run": run, "kind": kind, "occasion": digest(occasion)}
    if Alert.objects.filter(**identity).exists():
        return
    with transaction.atomic(), timezone.override(run.station.time_zone):
        alert, is_new = Alert.objects.get_or_create(**identity, defaults={"values": values})
        if is_new:
            senders = (feed.sender for feed in GrowingFile.objects.filter(log__run=run).select_related("sender"))
            subject = worded(gettext_lazy("Test %(test)s: %(alert)s"), test=run, alert=TITLES[kind])
            notify({run.author, *senders}, subject, lazy(details, str)(alert), reverse("live", args=[run.pk]))


def details(alert: Alert) -> str:
    values = alert.values
    if alert.kind == Alert.Kind.STOPPED:
        text = _("No reading has come from %(file)s since %(time)s. Check the logger, its computer and the network.")
        return text % {"file": values["file"], "time": moment(datetime.fromisoformat(values["since"]))}
    if alert.kind == Alert.Kind.SENSOR:
        return _("%(sensor)s gives no usable readings, or sits at one value.") % values
    if alert.kind == Alert.Kind.BROKEN:
        return " ".join(_condition(*each) for each in values["conditions"])
    return finding(values["k"], values["class"])


def finding(k: float, insulation_class: str | None) -> str:
    if insulation_class:
        return _("K = %(k)s W/m²K, which earns class %(name)s.") % {"k": fixed(k, 3), "name": insulation_class}
    return _("K = %(k)s W/m²K, which earns no class.") % {"k": fixed(k, 3)}


def _condition(title: str, sensor: str | None, time: str | None) -> str:
    where = ", ".join(filter(None, (sensor, respelled(time))))
    return f"{_(title)} ({where})." if where else f"{_(title)}."
