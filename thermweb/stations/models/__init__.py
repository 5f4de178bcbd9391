from .instruments import Calibration, Instrument
from .kept import KeptFile
from .ledger import AuditEntry, Counter, StoredFile
from .mail import Mail
from .merged import Mergeable
from .people import KEEPERS, PREPARERS, Client, Contact, Guess, Person, Role, SetupLink
from .station import Record, Station, Versioned

__all__ = [
    "KEEPERS",
    "PREPARERS",
    "AuditEntry",
    "Calibration",
    "Client",
    "Contact",
    "Counter",
    "Guess",
    "Instrument",
    "KeptFile",
    "Mail",
    "Mergeable",
    "Person",
    "Record",
    "Role",
    "SetupLink",
    "Station",
    "StoredFile",
    "Versioned",
]
