"""A first guess at what each channel measures, for the operator to confirm."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from calculations.logs.table import Channel
from calculations.logs.units import names_difference

ROLES = ("inside", "outside", "power", "fans", "energy", "volts", "amps", "ignore")


def _words(pattern: str) -> re.Pattern[str]:
    return re.compile(rf"(?<![^\W\d])(?:{pattern})(?![^\W\d])")


# Matched against names in lower case, without accents and with their words parted.
_SIDES = {
    "outside": _words(
        r"t ?[eoa]|t?(?:out|ext|amb)|out(?:side|er|door)|ext[e]?r\w+|estern\w|ambien\w+|aussen\w*|umgebung\w*"
        r"|dehors|fuera|fuori|т ?н|т?нар(?:уж\w*)?|снаружи|внеш\w*"
    ),
    "inside": _words(r"t ?i|t?int?|in(?:side|ner|door)|inter[inn]\w*|innen\w*|dedans|dentro|т ?в|т?вн|внутр\w*"),
}
_QUANTITIES = {
    "energy": _words(r"energ\w+|энерг\w+|zahler\w*|compteur|contador|contatore|счетчик"),
    "power": _words(
        r"[pw]|p ?(?:tot|el|heat)\w*|power|\w*leistung|puissance|potencia|potenza|мощн\w*|heat(?:er|ers|ing)|heiz\w+"
        r"|chauffage|нагрев\w*"
    ),
    "volts": _words(r"u|volt\w*|spannung|tension\w?|напряж\w*"),
    "amps": _words(r"current|amp(?:s|eres?)|strom|courant|intensit\w+|corriente|corrente|ток"),
}
_FANS = _words(r"p?fans?|blowers?|vent(?:il\w+|ol\w)?|luft?er\w*|geblase|вент\w*")
_SUMMARY = _words(
    r"mean|average|avg|ave|min|max|moy\w*|mittel\w*|mw|medi[ao]|promedio|ср|сред\w*"
    r"|p?tot(?:al|ale)?|sum(?:me|a)?|somm[ae]|gesamt\w*|итого|сумм\w*|всего|общ\w*"
)
_UNRELATED = _words(
    r"rh|hum\w*|\w*feuchte?|влаж\w*|dew\w*|taupunkt|batt\w*|ptemp|panel temp\w*|cjc?|cold junction|set ?point|soll\w*"
    r"|movements?|motion|irr\w*|wind\w*|press\w*|druck|speed|door|status"
)
_NUMBERING = _words(
    r"serial\w*|s/?n|serien\w*|serie|record|rec|index|seq\w*|counts?|tally|scan|sweep|logger id|device id"
)
_MOST_WATTS = 50_000
_COMPARTMENT = re.compile(
    r"(?<![^\W\d])(?:c|comp\w*?|cpt|kammer|abteil|zon[ea]|vano|scomparto|отсек)\s?([1-9])(?!\d)"
    r"|(?<![^\W\d])(?:ti|in|int|inside|innen)\s?([1-9])[ .-]\d"
)
_BY_UNIT = {"°C": "temperature", "W": "power", "Wh": "energy", "V": "volts", "A": "amps"}
_LEAST_GAP = 5.0  # K between the sides; ATP asks for 25 K, and sensors on one side agree within 2 K
_AIR = (-60, 90)
_FREEZING, _HEATED = 2.0, 30.5  # °C; a K test stands at 7.5 and 32.5


@dataclass(frozen=True)
class Proposal:
    role: str
    """One of `ROLES`."""
    compartment: int | None = None
    """Counted from 1; None unless the channel's name gives it."""


def propose(channels: Sequence[Channel]) -> dict[str, Proposal]:
    """Propose a role for each channel, by name. The heat put in is never proposed twice over."""
    names = {channel.name: _plain(channel) for channel in channels}
    late = {channel.name: _late_value(channel.values) for channel in channels}
    roles = {channel.name: _role(channel, names[channel.name], late[channel.name]) for channel in channels}

    unknown = [name for name, role in roles.items() if role == "large"]
    if len(unknown) == 1 and not {"power", "energy"} & set(roles.values()):
        roles[unknown[0]] = "power"
    halves = [f"{channel.name} {end}" for channel in channels if channel.derived for end in ("Min", "Max")]
    roles.update({name: "ignore" for name in halves if name in roles})
    roles.update({channel.name: "ignore" for channel in channels if is_no_counter(channel)})
    _place_by_warmth(roles, late, channels)
    _drop_summaries(roles, names)
    _keep_one_source_of_heat(roles, names, channels)
    proposals = {}
    for name, role in roles.items():
        found = _COMPARTMENT.search(names[name]) if role in ROLES and role not in ("outside", "ignore") else None
        proposals[name] = Proposal(role if role in ROLES else "ignore", int(found[1] or found[2]) if found else None)
    return proposals


def temperatures(channels: Sequence[Channel]) -> list[str]:
    """The names of those that may be a temperature of the air, whichever side they are on."""
    names = {channel.name: _plain(channel) for channel in channels}
    roles = {each.name: _role(each, names[each.name], _late_value(each.values)) for each in channels}
    halves = [f"{channel.name} {end}" for channel in channels if channel.derived for end in ("Min", "Max")]
    roles = {name: "inside" for name, role in roles.items() if role in ("temperature", *_SIDES) and name not in halves}
    _drop_summaries(roles, names)
    return [name for name, role in roles.items() if role == "inside"]


def assumed_unit(channel: Channel, role: str) -> str | None:
    """The unit that a channel in this role is taken to have, where neither the file nor a person has said so."""
    if channel.unit:
        return channel.unit if channel.assumed else None
    return {"inside": "°C", "outside": "°C", "power": "W", "fans": "W", "volts": "V", "amps": "A"}.get(role)


def _plain(channel: Channel) -> str:
    """The name and the operator's label, without units: "TempInt_2 (°C)" gives "temp int 2"."""
    labels = [alias for alias in channel.aliases[:1] if not alias.startswith(channel.name[:3])]
    text = re.sub(
        r"[(\[][^()\[\]]{0,4}[)\]]|\bin (?=°|k?W|deg)|°\w|\bLGR S/N.*", " ", " ".join([channel.name, *labels])
    )
    text = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])|_", " ", text).casefold()
    return "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c)).strip()


def _late_value(values: NDArray[np.float64]) -> float:
    """A typical value late in the log, but not at its very end, when the doors may be open."""
    thinned = values[:: len(values) // 2000 + 1]
    known = thinned[~np.isnan(thinned)]
    if not known.size:
        known = values[~np.isnan(values)]
    return float(np.median(known[known.size // 3 :])) if known.size else np.nan


def _role(channel: Channel, name: str, late: float) -> str:
    """A role, or "temperature" or "large" for a channel that only its values can place."""
    if names_difference(channel.name) or (channel.unit and channel.unit not in _BY_UNIT):
        return "ignore"
    side = next((side for side, words in _SIDES.items() if words.search(name)), None)
    named = next((quantity for quantity, words in _QUANTITIES.items() if words.search(name)), None)
    if _UNRELATED.search(name) and not (side and re.search("door|window", name)):
        return "ignore"
    quantity = _BY_UNIT.get(channel.unit) or (None if side and not late > _AIR[1] else named)
    if _FANS.search(name) and (quantity == "power" or (quantity is None and side is None)):
        return "fans"
    if quantity == "power" and not channel.unit and _is_a_tally(channel.values, whole=True):
        return "ignore"
    if quantity and quantity != "temperature":
        return quantity
    if side:
        return side
    if quantity is None and (_NUMBERING.search(name) or late > _MOST_WATTS or _counts_rows(channel.values)):
        return "ignore"
    if quantity is None and late > _AIR[1] and _is_a_tally(channel.values, whole=False):
        return "ignore"
    return "large" if quantity is None and late > _AIR[1] else "temperature"


def _counts_rows(values: NDArray[np.float64]) -> bool:
    first = values[:200]
    return bool(len(first) > 3 and not (first % 1).any() and np.mean(np.diff(first) > 0) > 0.95)


def _is_a_tally(values: NDArray[np.float64], *, whole: bool) -> bool:
    """Numbers that go up again and again, and never down, as no heater's power does."""
    known = values[~np.isnan(values)]
    steps = np.diff(known)
    return bool(not (whole and (known % 1).any()) and np.count_nonzero(steps > 0) > 2 and not (steps < 0).any())


def is_no_counter(channel: Channel) -> bool:
    """Whether watt-hours go down about as often as up, as the energy of each interval does."""
    if channel.unit != "Wh":
        return False
    steps = np.diff(channel.values[~np.isnan(channel.values)])
    falls = np.count_nonzero(steps < 0)
    return bool(falls > 1 and falls > 0.2 * np.count_nonzero(steps))


def names_other_quantity(name: str) -> bool:
    """Whether a heading reads like that of something other than a temperature."""
    plain = _plain(Channel(name, "", np.empty(0)))
    other = any(words.search(plain) for words in (*_QUANTITIES.values(), _FANS, _UNRELATED, _NUMBERING))
    return other and not re.search(r"temp|dew", plain)


def _place_by_warmth(roles: dict[str, str], late: dict[str, float], channels: Sequence[Channel]) -> None:
    """Part unnamed temperatures into two clusters. The warmer is inside, unless the log is of a body that is cooled."""
    unnamed = [name for name, role in roles.items() if role == "temperature"]
    named = {role for role in roles.values() if role in _SIDES}
    if len(named) == 2 and len(unnamed) < sum(role in _SIDES for role in roles.values()):
        return  # the sensors that matter were named; these are something else
    sound = {
        n: late[n] for n, role in roles.items() if role in ("temperature", *_SIDES) and _AIR[0] < late[n] < _AIR[1]
    }
    ordered = np.sort(list(sound.values()))
    if ordered.size < 2:
        return
    cut = min(range(1, ordered.size), key=lambda at: at * ordered[:at].var() + (ordered.size - at) * ordered[at:].var())
    centres = {"outside": float(np.median(ordered[:cut])), "inside": float(np.median(ordered[cut:]))}
    gap = centres["inside"] - centres["outside"]
    if gap < _LEAST_GAP:
        return
    known = [(roles[name] == "inside") == (sound[name] >= ordered[cut]) for name in sound if roles[name] in _SIDES]
    cold = [each for each in channels if each.name in sound and sound[each.name] < ordered[cut]]
    metered = bool({"power", "energy", "amps"} & set(roles.values()))
    if not any(known) and (known or _is_cooled(cold, centres["inside"], gap, metered=metered)):
        centres = {"inside": centres["outside"], "outside": centres["inside"]}
    for name in unnamed:
        for side, centre in centres.items():
            if name in sound and abs(sound[name] - centre) < gap / 3:
                roles[name] = side
    # A dead sensor between two of one side belongs there: it is then excluded with a reason, not quietly lost.
    for place, name in enumerate(unnamed):
        before = next((roles[other] for other in reversed(unnamed[:place]) if other in sound), None)
        after = next((roles[other] for other in unnamed[place + 1 :] if other in sound), None)
        if name not in sound and before and before == after:
            roles[name] = before


def _is_cooled(cold: Sequence[Channel], warm: float, gap: float, *, metered: bool) -> bool:
    """Whether the colder sensors began beside the warmer ones and left them. In a K test the two sides part evenly.

    A chamber may begin on a hot day, but its K test has a meter, and an outside that never falls to freezing.
    """
    readings = [each.values[~np.isnan(each.values)] for each in cold]
    began, fell_to = (
        np.median([each[0] for each in readings]),
        np.median([np.quantile(each, 0.05) for each in readings]),
    )
    return bool(began > warm - gap / 3 and (fell_to < _FREEZING or not (metered or warm > _HEATED)))


def _drop_summaries(roles: dict[str, str], names: dict[str, str]) -> None:
    for group in (("inside",), ("outside",), ("power", "fans"), ("energy",)):
        members = [name for name, role in roles.items() if role in group]
        # "Inside 3 Ave." is one sensor's average over time, not the mean of several.
        summaries = [
            name
            for name in members
            if _SUMMARY.search(names[name]) and not re.search(r"\d", _COMPARTMENT.sub("", names[name]))
        ]
        parts = [name for name in members if name not in summaries]
        if summaries and len(parts) == 1 and group[0] in ("power", "energy"):
            summaries = parts  # a total beside one part includes something that has no column
        elif not parts:
            continue
        roles.update(dict.fromkeys(summaries, "ignore"))


def _counts_up(values: NDArray[np.float64]) -> bool:
    steps = np.diff(values[~np.isnan(values)])
    return bool(np.any(steps > 0) and np.mean(steps < 0) <= 0.1)


def _keep_one_source_of_heat(roles: dict[str, str], names: dict[str, str], channels: Sequence[Channel]) -> None:
    """A counter is exact, so it is preferred to watts, unless it counts the fans alone or does not count at all."""
    counters = {channel.name: channel for channel in channels if roles[channel.name] == "energy"}
    of_fans = [name for name in counters if _FANS.search(names[name])]
    counting = (each.unit == "Wh" and _counts_up(each.values) for name, each in counters.items() if name not in of_fans)
    if ("power" in roles.values() or any(map(is_no_counter, channels))) and not any(counting):
        roles.update(dict.fromkeys(counters, "ignore"))
    elif "fans" in roles.values():
        roles.update(dict.fromkeys(of_fans, "ignore"))
    present = set(roles.values())
    if "energy" in present:
        spare = {"power", "volts", "amps"}
    elif "power" in present or not {"volts", "amps"} <= present:
        spare = {"volts", "amps"}
    else:
        return
    roles.update({name: "ignore" for name, role in roles.items() if role in spare})
