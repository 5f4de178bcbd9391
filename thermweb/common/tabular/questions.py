"""What a table leaves open is asked, and never guessed."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from ..stored import digest


@dataclass(frozen=True)
class Question:
    """Without `choices`, the answer is typed."""

    key: str
    text: str
    choices: Mapping[str, str]


class UnansweredError(Exception):
    def __init__(self, question: Question) -> None:
        super().__init__(question.text)
        self.question = question


@dataclass
class Questions:
    """`asked` gathers the questions by their keys, answered or not."""

    answers: Mapping[str, Any] = field(default_factory=dict)
    asked: dict[str, Question] = field(default_factory=dict)

    def ask(self, about: object, text: str, choices: Mapping[str, str] | None = None, key: str = "") -> str:
        """Gives the answer or raises `UnansweredError`. An answer holds only while what it is `about` is the same."""
        question = Question(key or f"answer_{digest(about)[:12]}", text, choices or {})
        self.asked.setdefault(question.key, question)
        answer = self.answers.get(question.key, "").strip()
        if not answer or (choices and answer not in choices):
            raise UnansweredError(question)
        return str(answer)
