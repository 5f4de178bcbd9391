"""Django's commands, ours among them."""

from collections.abc import Sequence

from django.core.management import execute_from_command_line


def run(command: str, arguments: Sequence[str]) -> int:
    execute_from_command_line(["thermweb", command, *arguments])
    return 0
