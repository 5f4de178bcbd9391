"""What a table leaves open is asked, one question after another."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from ..stored import digest


@dataclass(frozen=True)
class Question:
    """Without `choices`, the answer is typed."""

    key: str
    text: str
    choices: Mapping[str, str]


class UnansweredError(Exception):
    """The last question that was asked has no answer yet."""


@dataclass
class Questions:
    answers: Mapping[str, str] = field(default_factory=dict)
    asked: dict[str, Question] = field(default_factory=dict)

    def ask(self, about: object, text: str, choices: Mapping[str, str] | None = None) -> str:
        """An answer holds only while what it is `about` stays the same."""
        key = f"answer_{digest(about)[:12]}"
        self.asked[key] = Question(key, text, choices or {})
        answer = self.answers.get(key, "").strip()
        if not answer or (choices and answer not in choices):
            raise UnansweredError(text)
        return answer
