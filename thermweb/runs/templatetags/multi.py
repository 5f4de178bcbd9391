"""The parts of a multi-temperature calculation."""

from django import template

from ..kinds.multi_temperature import facts

register = template.Library()
for each in (facts.worst_plan, facts.body_facts, facts.unit_rows, facts.demands, facts.nominal_product, facts.remedies):
    register.filter(each)
