"""A document's result, worked out again from the files attached to its PDF. No Django, and no other file is opened."""

import json
import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from io import BytesIO
from typing import Any

from pyhanko.pdf_utils.reader import PdfFileReader

from calculations.calculate import calculate, parse_case
from calculations.errors import InputError
from calculations.solve import kind_of, solve_case
from calculations.steady.recording import Opener

from .corrections import corrections_since

# Half of the last digit that a report prints, in W/m²K. Within it, releases and processors may differ.
SAME_K = 0.0005
# What the figures of an appliance's test may differ by, as a share.
SAME_FIGURE = 1e-4
# The name of each attached case, and of its result.
PAIRS = {"case.json": "result.json", "entitlement.json": "entitlement-result.json"}


@dataclass(frozen=True)
class Figure:
    """One that is not `decisive` follows rules that change between releases, so a difference is only pointed out."""

    name: str
    stated: Any
    recomputed: Any
    agrees: bool
    decisive: bool = True


@dataclass(frozen=True)
class Recomputation:
    """With nothing in it, the document has no case attached. `software` is the release that issued it.

    `corrected` says what later releases have changed that explains a difference, which is then no fault.
    """

    faults: list[str] = field(default_factory=list)
    figures: list[Figure] = field(default_factory=list)
    software: str | None = None
    corrected: list[str] = field(default_factory=list)

    @property
    def finding_is_corrected(self) -> bool:
        """Whether K or a verdict changes, or the case is now refused, and not just a figure behind the same verdict."""
        differing = [each for each in self.figures if not each.agrees]
        return bool(self.corrected) and (not differing or any(e.name == "K" or not e.decisive for e in differing))


def compared(case: Any, stated: Mapping[str, Any], opener: Opener) -> list[Figure]:
    """Calculates a case, and sets its figures beside those of its stated result."""
    if kind_of(case) == "appliance":
        return list(_of_appliance(stated, solve_case(case, opener)))
    if kind_of(case) == "entitlement":
        found = solve_case(case)
        names = {"allowed": "allowed", "valid_until": "until"}
        return [_verdict(f"{case['entitlement']} {name}", stated[key], found[key]) for key, name in names.items()]
    result, k, earned = calculate(parse_case(case), opener), stated["k"], stated["insulation_class"]
    return [
        Figure("K", k, result.k, abs(result.k - k) < SAME_K),
        _verdict("class", earned, result.insulation_class),
    ]


def _verdict(name: str, stated: Any, recomputed: Any) -> Figure:
    return Figure(name, stated, recomputed, stated == recomputed, decisive=False)


def _of_appliance(stated: Mapping[str, Any], found: Mapping[str, Any]) -> Iterator[Figure]:
    """What was measured for each check is decisive. A check that only one release makes is not compared."""
    values = {check["id"]: check["value"] for check in stated["checks"]}
    for check in found["checks"]:
        name, new = check["id"], check["value"]
        if name in values and (values[name], new) != (None, None):
            old = values[name]
            same = None not in (old, new) and math.isclose(old, new, rel_tol=SAME_FIGURE, abs_tol=SAME_FIGURE)
            yield Figure(name.replace("_", " "), old, new, same)
    for key in ("passed", "conclusive", "best_mark"):
        if key in found:
            yield _verdict(key.replace("_", " "), stated[key], found[key])


def attachments(pdf: bytes) -> dict[str, bytes]:
    root: Any = PdfFileReader(BytesIO(pdf)).root
    if "/Names" not in root or "/EmbeddedFiles" not in root["/Names"]:
        return {}
    files = [each.get_object() for each in list(root["/Names"]["/EmbeddedFiles"]["/Names"])[1::2]]
    return {str(each["/UF"]): each["/EF"]["/F"].data for each in files}


def recompute(pdf: bytes) -> Recomputation:
    try:
        files = attachments(pdf)
    except Exception:  # a damaged file can break the parser anywhere
        return Recomputation(["the attachments cannot be read"])

    def attached(name: str) -> bytes:
        if name not in files:
            raise InputError(f"{name} is not attached")
        return files[name]

    found = []
    for names in (pair for pair in PAIRS.items() if set(pair) & set(files)):
        try:
            cases, results = (json.loads(attached(name)) for name in names)
            pairs = zip(cases, results, strict=True) if isinstance(cases, list) else [(cases, results)]
            found += [_one_case(case, stated, attached) for case, stated in pairs]
        except InputError as error:
            return Recomputation([f"the case cannot be calculated: {error}"])
        except (ValueError, KeyError, TypeError, AttributeError, OverflowError, RecursionError):
            return Recomputation([f"{' or '.join(names)} is not as Thermweb writes it"])
    return Recomputation(
        [fault for each in found for fault in each.faults],
        [figure for each in found for figure in each.figures],
        next((each.software for each in found if each.software), None),
        list(dict.fromkeys(what for each in found for what in each.corrected)),
    )


def _one_case(case: Any, stated: Mapping[str, Any], opener: Opener) -> Recomputation:
    software = stated.get("version")
    later = corrections_since(software, case)
    try:
        figures = compared(case, stated, opener)
    except InputError as error:
        if error.code != "inconsistent" or not (later := [each for each in later if each.refuses]):
            raise
        return Recomputation(
            [], [], software, [f"{each.release}: {each.what}; this case is now refused" for each in later]
        )
    differing = [each for each in figures if not each.agrees]
    later = [each for each in later if differing and not each.refuses]
    if k := next((each for each in differing if each.name == "K"), None):
        later = [each for each in later if abs(k.stated / k.recomputed - 1) <= each.k_share]
    faults = [f"{each.name} does not follow from the case" for each in differing if each.decisive and not later]
    return Recomputation(faults, figures, software, [f"{each.release}: {each.what}" for each in later])
