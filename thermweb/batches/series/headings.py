"""What a column holds, from its heading in English, French, German, Russian or Spanish."""

import re
import unicodedata

_WORDS = {
    "serial_number": "serial serie serien sn vin fin chassis chasis fahrgestell fahrzeugidentifizierungs bastidor niv "
    "identification identificacion идентификационный серийный заводской шасси вин",
    "registration": "registration reg plate licence license immatriculation immat plaque kennzeichen matricula placa "
    "регистрационный гос госномер государственный рег знак",
    "owner": "owner operator customer client proprietaire exploitant eigentumer halter besitzer betreiber kunde "
    "propietario titular cliente владелец собственник клиент заказчик",
    "body_number": "body box caisse carrosserie aufbau koffer caja carroceria кузов кузова",
    "appliance_number": "appliance fridge reefer refrigeration groupe frigorifique dispositif aggregat kuhlaggregat "
    "kaltemaschine gerate kuhlgerat frio frigorifico установки установка агрегат агрегата холодильной холодильного",
    "built_on": "built build manufacture manufactured production construction fabrication baudatum baujahr "
    "herstelldatum herstellungsdatum fabricacion construccion изготовления выпуска постройки",
    "date": "date datum fecha дата on",
    "unit": "unit equipo",
    "": "no nr n num number numbers numero numeros nummer nummern номер номера of the or s de du d la le l ou des der "
    "id oder del o или vehicle vehicule fahrzeug vehiculo kfz amtliches amtl",
}


def bare(text: str) -> str:
    return "".join(each for each in unicodedata.normalize("NFKD", text.casefold()) if not unicodedata.combining(each))


MEANINGS = {bare(word): meaning for meaning, words in _WORDS.items() for word in words.split()}


def words_of(heading: str) -> list[str]:
    return re.findall(r"[^\W_]+", bare(heading.replace("№", " ")).replace("s/n", "sn"))


def column_named(heading: str) -> str | None:
    """Every word must be known, so that "Body type" and "Registration date" are not taken for numbers."""
    words = words_of(heading)
    meanings = {MEANINGS.get(word, MEANINGS.get(re.sub("(nummern?|nr)$", "", word))) for word in words} - {""}
    if "built_on" in meanings:
        meanings -= {"date", "body_number"}
    elif "appliance_number" in meanings:
        meanings -= {"serial_number", "unit"}
    elif "body_number" in meanings:
        meanings -= {"serial_number"}
    elif meanings == {"unit", "serial_number"}:
        return "unit_number"  # the trade calls both a vehicle and its appliance a unit
    return meanings.pop() if len(meanings) == 1 and not meanings & {"date", "unit"} else None


def columns_of(cells: list[str]) -> list[str | None] | None:
    """None unless this row is a heading."""
    columns = [column_named(cell) for cell in cells]
    numbered = [any(map(str.isdigit, cell)) for cell in cells if cell]
    if not any(columns) or (any(numbered) and (numbered[0] or sum(map(bool, columns)) < 2)):
        return None
    unit = "appliance_number" if "serial_number" in columns else "serial_number"
    return [unit if column == "unit_number" else column for column in columns]
