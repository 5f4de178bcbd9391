"""What other pages say of tokens."""

from typing import Any

from django import template

from thermweb.stations.models import Person

from ..models import Token

register = template.Library()


@register.inclusion_tag("api/parts/ending.html")
def tokens_near_their_end(person: Person) -> dict[str, Any]:
    tokens = Token.objects.filter(person=person).select_related("person__station")
    return {"tokens": [token for token in tokens if token.ends_soon]}
