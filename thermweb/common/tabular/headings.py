"""Telling what a heading means from its words. Each kind of table brings its own vocabulary."""

import re
from collections.abc import Iterable, Mapping
from typing import Generic, TypeVar

from ..spelling import bare

M = TypeVar("M", bound=str)


def any_of(*stems: str) -> re.Pattern[str]:
    """Finds a whole word or phrase in text that is `bare`. A stem is a pattern, in which * stands for any letters."""
    return re.compile(r"(?<![^\W_])(?:" + "|".join(map(bare, stems)).replace("*", r"[^\W\d_]*") + r")(?![^\W_])")


def words_of(heading: str) -> list[str]:
    return re.findall(r"[^\W_]+", bare(heading.replace("№", " no ").replace("#", " no ")).replace("s/n", "sn"))


class Vocabulary(Generic[M]):
    """The stems of each meaning, parted by spaces, as `any_of` takes them. The meaning "" adds nothing."""

    def __init__(self, stems: Mapping[M, str]) -> None:
        self.patterns = {meaning: any_of(*each.split()) for meaning, each in stems.items()}
        self._whole = {bare(word): meaning for meaning, each in stems.items() for word in each.split()}

    def found_in(self, heading: str) -> dict[M, re.Match[str]]:
        """The meanings that occur anywhere in it, in the vocabulary's order."""
        text = bare(heading)
        return {meaning: found for meaning, pattern in self.patterns.items() if (found := pattern.search(text))}

    def meanings(self, words: Iterable[str]) -> set[M] | None:
        """None unless every word is known, so that "Next test date" is not taken for the date of the test."""
        found = [self._of_word(word) for word in words]
        return None if None in found else {meaning for each in found for meaning in each or () if meaning}

    def _of_word(self, word: str) -> set[M] | None:
        """A German compound has the meanings of its parts."""
        if word in self._whole:
            return {self._whole[word]}
        if stem := next((meaning for meaning, pattern in self.patterns.items() if pattern.fullmatch(word)), None):
            return {stem}
        for cut in range(len(word) - 2, 0, -1):
            head, tail = word[:cut], word[cut:]
            heads = (head, head.removesuffix("s"), head.removesuffix("n"))
            first = next((each for each in heads if each in self._whole), "")
            if (len(first) > 2 or first == "k") and (len(tail) > 2 or tail == "nr") and (rest := self._of_word(tail)):
                return {self._whole[first], *rest}
        return None
