"""A logger is known by the serial number in its file. Every file here is made up."""

from datetime import datetime, timedelta

import pytest

from calculations.case import LogFile
from calculations.logs.reader import read_log
from calculations.steady.recording import read_recording


def table(above="", heading="Time,Temp (°C)", first_row="", degrees=20, day=1):
    start = datetime(2026, 6, day, 8)
    rows = [f"{start + timedelta(minutes=5 * n)},{degrees + n / 10}{first_row * (n == 0)}" for n in range(12)]
    return "\n".join([*filter(None, [above, heading]), *rows]).encode()


@pytest.mark.parametrize(
    ("file", "serial"),
    [
        (table("Serial number: 00412"), "00412"),
        (table("Model,P2\nSerial No.,,EF7-190"), "EF7-190"),
        (table("Model,S/N,Firmware\nP2,0077,v2"), "0077"),
        (table("Seriennummer:,'0042"), "0042"),
        (table("N° de série : 5512"), "5512"),
        (table("Серийный номер: 9031"), "9031"),
        (table("Registration Number: 4D00000025"), "4D00000025"),
        (table("Probe serial number: 555\nSerial number: 777"), "777"),
        (table(heading="Time,Temp (°C),Serial Number", first_row=",010007"), "010007"),
        (table(heading='Time,"Temp, °C (LGR S/N: 1017, SEN S/N: 2044)"'), "1017"),
        (table("Firmware: 2.41\nSerial port: COM3"), None),
        (table("Serial number: none"), None),
        (table("Serial number: 111\nSerial number: 222"), None),
    ],
)
def test_where_a_file_states_it(file, serial):
    assert read_log(file).serial_number == serial


def recorded(*files):
    return read_recording([LogFile(file=str(n)) for n in range(len(files))], lambda name: files[int(name)])


def test_loggers_with_one_heading_are_named_by_their_numbers_in_any_order():
    files = [table(f"S/N: {100 + degrees}", degrees=degrees) for degrees in (5, 10, 15)]
    for order in (files, files[::-1]):
        found = recorded(*order)
        firsts = {name: track.channel.values[0] for name, track in found.tracks.items()}
        assert firsts == {"Temp (°C) #105": 5, "Temp (°C) #110": 10, "Temp (°C) #115": 15}
        assert not found.by_position


def test_a_case_may_still_name_them_by_position():
    found = recorded(table("S/N: 105", degrees=5), table("S/N: 110", degrees=10))
    assert [found.track(name, "").serial_number for name in ("Temp (°C)", "Temp (°C) (file 2)")] == ["105", "110"]


@pytest.mark.parametrize("numbered", [True, False])
def test_a_logger_whose_date_is_wrong_does_not_continue_another(numbered):
    files = [table(f"S/N: 10{n}" * numbered, degrees=n, day=day) for n, day in enumerate((1, 1, 2))]
    assert len(recorded(*files).tracks) == 3


def test_a_later_file_of_one_logger_continues_it():
    assert len(recorded(table("S/N: 105"), table("S/N: 105", day=2)).track("Temp (°C)", "").seconds) == 24
