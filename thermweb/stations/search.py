"""Finding records by words, however they are spelled.

Both sides are folded in Python, since no two databases agree on case or accents. A large register keeps its folded
words in a `search` column, and a small one is read whole.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from itertools import islice
from typing import Any, TypeVar

from django.db import OperationalError, connection
from django.db.models import Model, Q, QuerySet, TextField, Value
from django.db.models.expressions import RawSQL
from django.db.models.functions import Concat

from thermweb.common.spelling import fold

M = TypeVar("M", bound=Model)

MOST_WORDS = 8
# Up to so many matches are named by their ids, which an index serves.
FEW = 2000
_UMLAUTS = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue"})


def among(ids: Iterable[int]) -> RawSQL:
    """For `__in`, however many they are. SQLite takes only so many parameters."""
    return RawSQL(",".join(f"{each:d}" for each in ids) or "-1", ())  # NULL would spoil an `exclude`


def _spellings(text: str) -> list[str]:
    """Söhne is written Sohne or Soehne."""
    keys = (fold(text),) if text.isascii() else (fold(text), fold(text.lower().translate(_UMLAUTS)))
    return [key for key in keys if key]


def search_text(*values: Any) -> str:
    """What a `search` column holds. Each value is one word, so that MAB1234 finds M-AB 1234."""
    return " ".join(dict.fromkeys(key for value in values if value for key in _spellings(str(value))))


def _wanted(words: str) -> list[list[str]]:
    """The spellings of each word that has a letter or a digit."""
    return list(islice(filter(None, map(_spellings, words.split())), MOST_WORDS))


def _holding(column: str, words: str) -> Q:
    return Q(*(Q(*((f"{column}__contains", key) for key in keys), _connector=Q.OR) for keys in _wanted(words)))


def trigram_table(table: str) -> str:
    """On SQLite, the index of a `search` column. PostgreSQL finds its own."""
    return f"{table}_trigrams"


def _candidates(model: type[Model], wanted: list[list[str]]) -> Q:
    """Narrows a search of the `search` column to the rows that SQLite's index names, where those are few."""
    table = trigram_table(model._meta.db_table)
    terms = [" OR ".join(f'"{key}"' for key in keys) for keys in wanted if min(map(len, keys)) >= 3]
    if connection.vendor != "sqlite" or not terms:
        return Q()
    try:
        with connection.cursor() as cursor:
            cursor.execute(f"SELECT rowid FROM {table}(%s) LIMIT {FEW}", [" AND ".join(f"({each})" for each in terms)])
            ids = [pk for (pk,) in cursor.fetchall()]
    except OperationalError:  # it has no such index
        return Q()
    return Q(pk__in=among(ids)) if len(ids) < FEW else Q()


def _ids(model: type[Model], column: str, *conditions: Q) -> QuerySet[Any, int]:
    return model._base_manager.filter(*conditions).order_by().values_list(column, flat=True)


def _few(model: type[Model], path: str, words: str) -> list[int] | None:
    """The ids of those that have the words in this column, of whatever station. None where they are many."""
    relation, _, column = path.rpartition("__")
    link: Any = model._meta.get_field(relation) if relation else None
    key = link.field.name if link and not link.concrete else "pk"  # a report names its test
    searched = link.related_model if link else model
    ids = list(_ids(searched, key, _holding(column, words), _candidates(searched, _wanted(words)))[:FEW])
    if len(ids) == FEW:
        return None
    if link and link.concrete and ids:
        return list(_ids(model, "pk", Q((f"{relation}__in", among(ids)))))
    return [each for each in ids if each]


def matching(rows: QuerySet[M], words: str, *columns: str) -> QuerySet[M]:
    """Rows with every word in their `search` column, or in any one of `columns`, such as `vehicle__search`.

    A list reads from the newest row until its page is full, which is quick only where many match. So each column's
    index is first asked by itself.
    """
    if not _wanted(words):
        return rows.none() if words.strip() else rows
    columns, ids = columns or ("search",), set()
    for path in columns:
        if (found := _few(rows.model, path, words)) is None:
            return rows.filter(Q(*(_holding(each, words) for each in columns), _connector=Q.OR))
        ids.update(found)
    return rows.filter(pk__in=among(sorted(ids))) if ids else rows.none()


def with_word(rows: QuerySet[M], keys: Collection[str]) -> QuerySet[M]:
    """Rows whose `search` column has one of these folded keys as a whole word. The first test is for the index."""
    wanted = [Q(search__contains=key) & Q(padded__contains=f" {key} ") for key in keys]
    padded = rows.alias(padded=Concat(Value(" "), "search", Value(" "), output_field=TextField()))
    return padded.filter(_candidates(rows.model, [[*keys]]), Q(*wanted, _connector=Q.OR)) if wanted else rows.none()


def scanned(rows: QuerySet[M], words: str, *fields: str) -> QuerySet[M]:
    """Rows with every word among these fields, for a register that is small enough to read."""
    if not (wanted := _wanted(words)):
        return rows.none() if words.strip() else rows
    texts: dict[int, str] = defaultdict(str)
    for pk, *values in rows.order_by().values_list("pk", *fields):
        texts[pk] += f" {search_text(*values)}"
    found = [pk for pk, text in texts.items() if all(any(key in text for key in keys) for keys in wanted)]
    return rows.filter(pk__in=among(found))


def refill(model: type[Model], rows: Iterable[tuple[Any, ...]]) -> None:
    """For migrations. Each row has an id, and then the values by which its record is found."""
    changes = [(search_text(*values), pk) for pk, *values in rows]
    with connection.cursor() as cursor:
        cursor.executemany(f"UPDATE {model._meta.db_table} SET search = %s WHERE id = %s", changes)


def in_batches(rows: QuerySet[Any], size: int = 1000) -> Iterator[Any]:
    """As `iterator`, but with no cursor that outlives a transaction, which a connection pool would lose."""
    ids = list(rows.values_list("pk", flat=True))
    for start in range(0, len(ids), size):
        yield from rows.filter(pk__in=among(ids[start : start + size]))
