"""The demonstration station, made through the same services as any other."""

from datetime import datetime, time, timedelta

from django.db import transaction
from django.utils import timezone

from calculations.body import SIDES
from calculations.errors import InputError
from calculations.simulation import simulated_csv
from thermweb.environment import data_folder, stored_secret
from thermweb.runs import drafts
from thermweb.runs.logs import services
from thermweb.runs.logs.column_roles import proposed_mapping, set_mapping
from thermweb.runs.models import Run
from thermweb.runs.review import workflow
from thermweb.stations.access import own
from thermweb.stations.instruments.services import parse_entries, record_calibrations
from thermweb.stations.models import Person, Station
from thermweb.stations.records.files import store_file
from thermweb.stations.records.saving import save_record
from thermweb.vehicles.models import Vehicle
from thermweb.vehicles.services import copy_of, save_vehicle
from thermweb.worksheets.models import Worksheet
from thermweb.worksheets.services import save_worksheet

from . import data, live, pictures
from .compartments import two_compartment_trailer
from .renewal import Staff, fleet_in_hand, renewed_trailer

ACCOUNTS = {
    "operator": {"is_operator": True},
    "reviewer": {"is_reviewer": True, "is_issuer": True},
    "administrator": {"is_administrator": True},
}
# A box's 8 corners, and the centres of its 4 largest faces.
POSITIONS = (
    *(
        f"{end}-{level}-{side}"
        for end in ("front", "rear")
        for level in ("top", "bottom")
        for side in ("left", "right")
    ),
    *(f"middle-{face}" for face in ("top", "bottom", "left", "right")),
)


def password() -> str:
    return stored_secret("demo-password", 9)


def load() -> None:
    """Keeps the station where it is there already, and refuses a database that holds a real one."""
    if station := Station.objects.filter(creation_key=data.STATION["creation_key"]).first():
        if not (data_folder() / "demo-password").exists():  # no backup holds it
            for person in own(station, Person).filter(username__in=ACCOUNTS):
                person.set_password(password())
                save_record(record=person, actor=None)
        return
    if Station.objects.exists():
        raise InputError("this database holds a station. Give the demonstration a folder of its own", "THERMWEB_DATA")
    with transaction.atomic(), timezone.override(data.STATION["time_zone"]):
        _Demo().fill()


class _Demo:
    def __init__(self) -> None:
        self.station = save_record(record=Station(**data.STATION), actor=None)
        self.station.logo = store_file(station_id=self.station.pk, content=pictures.logo())
        save_record(record=self.station, actor=None)
        self.operator, self.reviewer, _ = (self._person(name, roles) for name, roles in ACCOUNTS.items())
        self.staff = Staff(self.operator, self.reviewer)
        self.today = timezone.localdate()

    def _person(self, name: str, roles: dict[str, bool]) -> Person:
        person = Person(station=self.station, username=name, name=f"Demo {name}", **roles)
        person.set_password(password())
        return save_record(record=person, actor=None)

    def fill(self) -> None:
        self._instruments()
        for age, (vehicle, test) in zip((40, 30, 20, 10), data.TYPED_TESTS, strict=True):
            self.staff.approved(
                self.staff.run(self.staff.vehicle(vehicle), tested_on=self.today - timedelta(age), **test)
            )
        trailer = self.staff.vehicle(data.SEMI_TRAILER)
        unit = self.staff.registered("Simulated 500", data.UNIT_CAPACITIES, air_flow=5000.0)
        self.staff.fit(trailer, unit, "U-0001")
        walls = Worksheet(
            station=self.station, kind="wall", name="Walls as built", vehicle=trailer, inputs=data.WALL_SHEET
        )
        save_worksheet(worksheet=walls, actor=self.operator)
        self.staff.certify(self.staff.approved(self._logged(trailer, days_ago=7, seed=1)))
        sister = save_vehicle(vehicle=copy_of(trailer, **data.SISTER), actor=self.operator, copied_from=trailer)
        workflow.submit(run=self._logged(sister, days_ago=3, seed=2), actor=self.operator, declared=True)
        renewed_trailer(self.staff, unit)
        self.staff.certify(two_compartment_trailer(self.staff))
        third = save_vehicle(vehicle=copy_of(trailer, **data.IN_THE_CHAMBER), actor=self.operator, copied_from=trailer)
        live.begin(self.staff.run(third, **data.LOGGED), self.operator)
        fleet_in_hand(self.staff)

    def _instruments(self) -> None:
        for kind, names, uncertainty, age in (
            ("sensor", "Ti1..Ti12\nTe1..Te12", 0.15, 120),
            ("meter", "Power", 0.5, 330),
        ):
            record_calibrations(
                actor=self.operator,
                kind=kind,
                entries=parse_entries(names),
                certificate=f"SIMULATED-{kind.upper()}",
                laboratory="Demo laboratory",
                calibrated_on=self.today - timedelta(age),
                valid_until=self.today + timedelta(365 - age),
                uncertainty=uncertainty,
            )

    def _logged(self, vehicle: Vehicle, *, days_ago: int, seed: int) -> Run:
        start = datetime.combine(self.today - timedelta(days_ago), time(8))
        content = simulated_csv(conductance=data.TRAILER_CONDUCTANCE + seed, start=start, seed=seed)
        run = services.attach_logs(
            run=self.staff.run(vehicle, **data.LOGGED), actor=self.operator, uploads=[("simulated-log.csv", content)]
        )
        recording = services.recording_of(run)
        mapping = proposed_mapping(run, recording)
        for role in SIDES:
            for use, position in zip((use for use in mapping.values() if use["role"] == role), POSITIONS, strict=True):
                use["position"] = position
        caption = "A drawing of the simulated trailer"
        drafts.attach_picture(
            run=run, actor=self.operator, name="trailer.png", content=pictures.trailer(), caption=caption
        )
        return set_mapping(run=run, actor=self.operator, mapping=mapping, recording=recording)
