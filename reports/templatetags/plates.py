from django import template

from ..certification.plates import equipment_number

register = template.Library()
register.filter(equipment_number)
