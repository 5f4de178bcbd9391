"""Small simulated files in the manner of each maker. Expected values are read off the text."""

from datetime import UTC, datetime, timedelta, timezone

import numpy as np
import pytest
from numpy.testing import assert_allclose

from calculations.logs.reader import read_log

NAN = np.nan


def check(log, seconds, **expected):
    assert_allclose(log.seconds, seconds)
    assert [(channel.name, channel.unit) for channel in log.channels] == expected["channels"]
    assert_allclose([channel.values for channel in log.channels], expected["values"])
    assert log.start == expected["start"]


@pytest.mark.parametrize("separator", [",", "\t"])
def test_benchlink(separator):
    text = """Name:,Trailer
Acquisition Date:,3/14/2026 2:37:37 PM
&Instrument:,34970A,Address:,ASRL1::INSTR,Modules:,1,Slot1:,34901A
Total Channels:,2
Channel,Name,Function,Range,Resolution,AdvSettings,Scale,Gain,Offset,Label,Test,Low,High,HWAlarm
101,Roof,Temp (Type K),None,C,Temp (Type K)#1#0.016#Auto,False,1,0,C,Off,0,1,Alarm 1
102,,Temp (Type K),None,C,Temp (Type K)#1#0.016#Auto,False,1,0,C,Off,0,1,Alarm 1
Scan  Control:,Start Action:,Immediately,Stop Action:,User Terminated
Scan,Time,101 <Roof> (C),Alarm 101,102 (C),Alarm 102
1,3/14/2026 14:37:37:233,21.500,0,-9.9E+37,0
2,3/14/2026 14:37:47:033,21.625,0,7.250,0
"""
    log = read_log(text.replace(",", separator).encode("utf-16"))
    check(
        log,
        [0, 9.8],
        channels=[("101 <Roof> (C)", "°C"), ("102 (C)", "°C")],
        values=[[21.5, 21.625], [NAN, 7.25]],
        start=datetime(2026, 3, 14, 14, 37, 37, 233000),
    )
    assert log.channels[0].faults is None
    assert log.channels[1].faults.tolist() == [True, False]
    assert log.channel("Roof") is log.channels[0]


def test_benchlink_with_a_time_for_each_channel():
    log = read_log(b"""Scan,101(Time stamp),101(Seconds),101(C),102(Time stamp),102(Seconds),102(C)
1,3/14/2026 14:00:00:020,0.02,21.5,3/14/2026 14:00:00:090,0.09,7.5
2,3/14/2026 14:00:10:020,10.02,21.6,3/14/2026 14:00:10:090,10.09,7.4
""")
    assert [channel.name for channel in log.channels] == ["101(C)", "102(C)"]
    assert_allclose(log.seconds, [0, 10])


@pytest.mark.parametrize("ending", [",\n", "\n", ""])
def test_benchvue(ending):
    preamble = ["Address,USB0::1,,", "Start Time,2026-03-14 08:00:00.100,Slots,3", "Total Channels,2,,", ",,,"]
    preamble += [f"{101 + channel},1,0.02,10" for channel in range(70)]
    table = """Scan Sweep Time (Sec),Scan Number,101 (°C),102 (Vdc)- Supply
2026-03-14 08:00:00.125,1,20.1234,12.0012
2026-03-14 08:00:05.125,2,20.2345,9.9E+37
2026-03-14 08:00:10.125,3,20.3456,12.0034
2026-03-14 08:00:15.125,4,20.4567"""
    log = read_log(("\n".join([*preamble, table]) + ending).encode("utf-8-sig"))
    check(
        log,
        [0, 5, 10, 15],
        channels=[("101 (°C)", "°C"), ("102 (Vdc)- Supply", "V")],
        values=[[20.1234, 20.2345, 20.3456, 20.4567], [12.0012, NAN, 12.0034, NAN]],
        start=datetime(2026, 3, 14, 8, 0, 0, 125000),
    )
    assert any("line 79" in warning and "cut short" in warning for warning in log.warnings)


@pytest.mark.parametrize(
    ("headings", "unit", "encoding"),
    [("Number,Date&Time,ms,CH1,CH2,Alarm1-10", "degC", "ascii"), ("番号,日付 時間,ms,CH1,CH2,Alarm1-10", "℃", "cp932")],
)
def test_graphtec(headings, unit, encoding):
    text = f"""Model,GL840
Start time,2026-03-14,08:00:00
CH,Signal name,Input,Range,Filter,Span
CH1, "Inside roof",TEMP,TC_K,Off,70.0,20.0,[{unit}]
Data
{headings}
NO.,Time,ms,"{unit}","kW",A1234567890
   1,2026/03/14 08:00:00,  0,+  0.28,+ 1.50,LLLLLLLLLL
   2,2026/03/14 08:00:00,500,-  1.25,+++++++,LLLLLLLLLL
   3,2026/03/14 08:00:01,  0, BURN OUT,+ 1.25,LLLLLLLLLL
"""
    log = read_log(text.encode(encoding))
    check(
        log,
        [0, 0.5, 1],
        channels=[("CH1", "°C"), ("CH2", "W")],
        values=[[0.28, -1.25, NAN], [1500, NAN, 1250]],
        start=datetime(2026, 3, 14, 8),
    )
    assert log.channel("inside roof").name == "CH1"


def test_campbell():
    log = read_log(b""""TOA5","Bay","CR1000","1","Std.27","CPU:k.cr1","2","Fast"
"TIMESTAMP","RECORD","Air_Avg","Air_TMx","Flow"
"TS","RN","Deg C","","litres"
"","","Avg","TMx","Smp"
"2026-03-14 23:59:59.5",7,"NAN","2026-03-14 23:59:58",3
"2026-03-15 00:00:00",8,4.5,"2026-03-14 23:59:59","INF"
""")
    check(
        log,
        [0, 0.5],
        channels=[("Air_Avg", "°C"), ("Flow", "litres")],
        values=[[NAN, 4.5], [3, NAN]],
        start=datetime(2026, 3, 14, 23, 59, 59, 500000),
    )


@pytest.mark.parametrize(
    ("times", "start"),
    [
        (["1773475200", "1773475260"], datetime(2026, 3, 14, 8, tzinfo=UTC)),
        (["99:59:30", "100:00:30"], None),
        (["2026-03-14T09:00:00+01:00", "2026-03-14T09:01:00+01:00"], datetime(2026, 3, 14, 8, tzinfo=UTC)),
    ],
)
def test_picolog(times, start):
    text = f""""","Roof Last (C)","Roof Ave. (C)","Roof Min. (C)","Roof Max. (C)"
"{times[0]}","5.10","5.00","4.90","5.20"
"{times[1]}","6.10","6.00","5.90","6.20"
"""
    log = read_log(text.encode())
    check(log, [0, 60], channels=[("Roof Ave. (C)", "°C")], values=[[5, 6]], start=start)
    assert log.channel("Roof Max. (C)") is log.channel("Roof") is log.channels[0]


@pytest.mark.parametrize("heading", ["Temp, °F (LGR S/N: 1)", "Temp, (*F)", "Temp (*F) c:1"])
def test_hobo(heading):
    text = f""""Plot Title: Bay"
"#","Date Time, GMT-05:00","{heading}","Coupler Attached (LGR S/N: 1)"
1,03/14/26 11:30:00 PM,32.000,
2,03/14/26 11:41:07 PM,,Logged
3,03/15/26 12:00:00 AM,50.000,
4,04/20/26 09:00:00 AM, ,Logged
"""
    log = read_log(text.encode())
    start = datetime(2026, 3, 14, 23, 30, tzinfo=timezone(timedelta(hours=-5)))
    check(log, [0, 1800], channels=[(heading, "°C")], values=[[0, 10]], start=start)
    assert any("lines 4, 6" in warning for warning in log.warnings)


def test_datataker():
    log = read_log(b""""Timestamp","TZ","Wall (degC)","Spare (degC)","Heater (W)","1.AL1"
2026/03/14 08:00:00.001,n,22.5,OverRange
2026/03/14 08:10:00.001,n,22.75,NotYetSet
2026/03/14 08:10:00.101,n,,,900
""")
    assert_allclose(log.channel("Wall (degC)").values, [22.5, 22.75, NAN])
    assert_allclose(log.channel("Heater (W)").values, [NAN, NAN, 900])
    assert log.channel("Spare (degC)").faults.tolist() == [True, True, False]


def test_schedules_written_one_after_the_other_are_interleaved():
    log = read_log(b""""Timestamp","TZ","Wall (degC)","Heater (W)"
2026/03/14 08:00:00.000,n,22.5
2026/03/14 08:10:00.000,n,22.75
2026/03/14 08:00:00.000,n,,900
2026/03/14 08:05:00.000,n,,910
""")
    assert_allclose(log.seconds, [0, 0, 300, 600])
    assert_allclose([c.values for c in log.channels], [[22.5, NAN, NAN, 22.75], [NAN, 900, 910, NAN]])


def test_hioki():
    log = read_log(b""""File name","WAVE0001.CSV","V 1.00"
"Trigger Time","'26-03-14 08:00:00"
"Ch","Mode","Range","Comment","Scaling","Ratio","Offset"
"CH-1","Tc","2000 C","Door","Off","-","-"
"Time","CH-1[C]","P-1[c]","ALM-CH1","Event",
0.000000000E+00, 2.15000E+01,0.00000E+00,0,0,
6.000000000E+01,-1.50000E+00,3.00000E+00,0,1,
""")
    check(
        log,
        [0, 60],
        channels=[("CH-1[C]", "°C"), ("P-1[c]", "c")],
        values=[[21.5, -1.5], [0, 3]],
        start=datetime(2026, 3, 14, 8),
    )


def test_fluke():
    log = read_log(b"""Record #,Time,Ch 101 (C),Ch 102 (C),Totalizer,DIO,Alarm
1,03/14/2026 08:00:00.250,2.150000e+01,9.000000e+09,OFF,0xFF,None
2,03/14/2026 08:00:10.250,2.160000e+01,+OL,OFF,0xFF,Ch 102 high
""")
    assert [channel.name for channel in log.channels] == ["Ch 101 (C)", "Ch 102 (C)"]
    assert log.channels[1].faults.all()


def test_units_between_two_rows_of_names():
    log = read_log(b'"k.csv"\n3\n"","101","102"\n"","F","W"\n"Time","Roof","Heater"\n2026-03-14 08:00:00,41.0,5.5\n')
    check(log, [0], channels=[("Roof", "°C"), ("Heater", "W")], values=[[5], [5.5]], start=datetime(2026, 3, 14, 8))


def lvm_segment(time, step, headings, rows):
    return (
        f"\nChannels\t2\nSamples\t2\t2\nDate\t2026/03/14\t2026/03/14\nTime\t{time}\t{time}\n"
        f"Y_Unit_Label\tDeg C\tVolts\nX0\t0\t0\nDelta_X\t{step}\t{step}\n"
        f"***End_of_Header***\n{headings}\tComment\n{rows}"
    )


LVM = "LabVIEW Measurement\t\nWriter_Version\t2\nDate\t2026/03/14\nTime\t07:59:00\n***End_of_Header***\n"


def test_lvm_with_no_x_column_and_decimal_commas():
    log = read_log((LVM + lvm_segment("08:00:00,5", "2,5", "X_Value\tA\tB", "\t1,5\t2,5\n\t3,5\t\tnote\n")).encode())
    check(
        log,
        [0, 2.5],
        channels=[("A", "°C"), ("B", "V")],
        values=[[1.5, 3.5], [2.5, NAN]],
        start=datetime(2026, 3, 14, 8, 0, 0, 500000),
    )


@pytest.mark.parametrize("x", [("0", "1", "0", "1"), ("", "", "", ""), ("0", "1", "60", "61")])
def test_lvm_segments(x):
    first = lvm_segment("08:00:00", 1, "X_Value\tA\tB", f"{x[0]}\t1.5\t2.5\n{x[1]}\t3.5\t4.5\n")
    second = lvm_segment("08:01:00", 1, "X_Value\tA\tB", f"{x[2]}\t5.5\t6.5\n{x[3]}\t7.5\t8.5\n")
    log = read_log((LVM + first + second).encode())
    assert_allclose(log.seconds, [0, 1, 60, 61])
    assert_allclose(log.channel("A").values, [1.5, 3.5, 5.5, 7.5])


def test_lvm_channels_with_their_own_x_columns():
    rows = "0\t1.5\t0\t2.5\n1\t3.5\t2\t4.5\n2\t5.5\t4\t6.5\n\t\t6\t8.5\n"
    log = read_log((LVM + lvm_segment("08:00:00", 1, "X_Value\tA\tX_Value\tB", rows)).encode())
    assert_allclose(log.seconds, [0, 1, 2, 4, 6])
    assert_allclose([c.values for c in log.channels], [[1.5, 3.5, 5.5, NAN, NAN], [2.5, NAN, 4.5, 6.5, 8.5]])


def test_lvm_with_no_header():
    log = read_log(b"0.000000\t21.5\t7.5\n0.500000\t21.6\t\n1.000000\t21.7\t7.3\n")
    check(
        log,
        [0, 0.5, 1],
        channels=[("Column 2", ""), ("Column 3", "")],
        values=[[21.5, 21.6, 21.7], [7.5, NAN, 7.3]],
        start=None,
    )


def test_lvm_with_neither_header_nor_times_says_what_it_assumed():
    log = read_log(b"\t21.5\t7.5\n\t21.6\t7.4\n")
    assert_allclose([c.values for c in log.channels], [[21.5, 21.6], [7.5, 7.4]])
    assert any("1 s apart" in warning for warning in log.warnings)


def test_typed_sheet():
    text = """Prüfung vom 14.03.2026;;;
Kammer;2;;

Datum;Uhrzeit;Innen;;Außen;;Leistung;Bemerkung
;;1;2;1;2;;
14.03.2026;23:30;32,5;32,4;7,5;7,4;1.480,5;
;;;;;;;
;00:00;32,6;32,3;7,6;defekt;1.490;Tür geprüft
15.03.2026;00:30;32,7;32,2;7,7;7,2;995;
Mittel;;32,6;32,3;7,6;7,3;1.321,8;
"""
    check(
        read_log(text.encode("cp1252")),
        [0, 1800, 3600],
        channels=[("Innen 1", ""), ("Innen 2", ""), ("Außen 1", ""), ("Außen 2", ""), ("Leistung", "")],
        values=[[32.5, 32.6, 32.7], [32.4, 32.3, 32.2], [7.5, 7.6, 7.7], [7.4, NAN, 7.2], [1480.5, 1490, 995]],
        start=datetime(2026, 3, 14, 23, 30),
    )
