"""Where an installation keeps its files, and the secrets that it makes for itself."""

import os
import secrets
from pathlib import Path

from calculations.errors import InputError


def default_data_folder(name: str = "thermweb") -> Path:
    base = os.environ.get("LOCALAPPDATA") or os.environ.get("XDG_DATA_HOME") or Path.home() / ".local" / "share"
    return Path(base) / name


def data_folder() -> Path:
    folder = Path(os.environ.get("THERMWEB_DATA") or default_data_folder()).absolute()
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"cannot make the data folder {folder}: {error.strerror}", "THERMWEB_DATA") from None
    return folder


def stored_secret(name: str, size: int) -> str:
    """A random secret, made on first use and kept in the data folder. Processes that start together agree on it."""
    path = data_folder() / name
    try:
        if not path.exists():
            draft = path.with_name(f".{name}.{os.getpid()}")
            draft.touch(mode=0o600)
            draft.write_text(secrets.token_urlsafe(size))
            try:
                os.link(draft, path)
            except FileExistsError:
                pass
            except OSError:  # a file system without hard links
                draft.replace(path)
            draft.unlink(missing_ok=True)
        return path.read_text().strip()
    except OSError as error:
        raise InputError(f"cannot keep {path}: {error.strerror}", "THERMWEB_DATA") from None
