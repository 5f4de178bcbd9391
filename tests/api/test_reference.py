import json
import re

from django.urls import reverse

from thermweb.api.v1.api import api, openapi
from thermweb.api.v1.declarations import components

# Released routes are promised for ever: this list may only grow.
PROMISED = """
POST calculate
GET vehicles | POST vehicles | GET vehicles/{vehicle_id} | PATCH vehicles/{vehicle_id}
GET tests | POST tests | GET tests/{test_id} | PATCH tests/{test_id}
GET tests/{test_id}/logs | POST tests/{test_id}/logs
PATCH tests/{test_id}/logs/{log_id} | DELETE tests/{test_id}/logs/{log_id}
GET tests/{test_id}/feeds/{name} | POST tests/{test_id}/feeds/{name} | PUT tests/{test_id}/feeds/{name}
DELETE tests/{test_id}/feeds | POST tests/{test_id}/feed-pieces
GET tests/{test_id}/mapping | PUT tests/{test_id}/mapping | PUT tests/{test_id}/steady-period
GET tests/{test_id}/result | POST tests/{test_id}/submit
GET documents | GET documents/{document_id} | GET documents/{document_id}/pdf
GET renewals | POST renewals | GET renewals/{renewal_id} | POST renewals/{renewal_id}
POST renewals/{renewal_id}/submit | GET inspections | GET earlier-certificates
"""


def test_the_document_has_the_promised_routes_each_with_a_schema(client):
    document = client.get(reverse("api-schema")).json()
    routes = set()
    for path, methods in document["paths"].items():
        for method, operation in methods.items():
            routes.add(f"{method.upper()} {path.removeprefix('/api/v1/')}")
            assert operation["security"] and all(answer["content"] for answer in operation["responses"].values())
    assert routes == set(re.split(r" \| |\n", PROMISED.strip()))


def test_every_reference_leads_to_the_one_schema_of_its_name():
    assert set(re.findall(r'"#/components/schemas/([^"]+)"', json.dumps(openapi()))) <= set(
        openapi()["components"]["schemas"]
    )
    answered, declared = api.get_openapi_schema(path_prefix="/")["components"]["schemas"], components()
    for name in answered.keys() & declared.keys():
        assert answered[name]["properties"].keys() == declared[name]["properties"].keys(), name


def test_the_page_needs_nothing_from_elsewhere_and_its_links_lead_somewhere(client):
    response = client.get(reverse("api-docs"))
    page = response.text
    assert "POST /api/v1/tests/{test_id}/submit" in page and "default-src 'none'" in response["Content-Security-Policy"]
    assert not re.search(r'(src|href)="(https?:)?//|<style|style=|<script(?![^>]*src=)', page)
    assert set(re.findall(r'href="#([^"]+)"', page)) <= set(re.findall(r' id="([^"]+)"', page))
