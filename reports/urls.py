from django.urls import path

from .views import authority, decisions, documents, drafts, key, numbers, public, renewal

urlpatterns = [
    path("tests/<int:pk>/preview.pdf", decisions.preview, name="preview"),
    path("tests/<int:pk>/approve/", decisions.approve, name="approve"),
    path("tests/<int:pk>/return/", decisions.send_back, name="return"),
    path("documents/", documents.documents, name="documents"),
    path("documents.zip", documents.as_zip, name="documents-zip"),
    path("documents/<int:pk>/", documents.document, name="document"),
    path("documents/<int:pk>/pdf", documents.pdf, name="document-pdf"),
    path("documents/<int:pk>/markings.pdf", documents.markings, name="markings"),
    path("documents/<int:pk>/withdraw/", documents.withdraw, name="withdraw"),
    path("documents/<int:pk>/amend/", documents.amend, name="amend-document"),
    path("documents/<int:pk>/duplicate/", documents.duplicate, name="duplicate"),
    path("duplicates/<int:pk>/pdf", documents.duplicate_pdf, name="duplicate-pdf"),
    path("vehicles/<int:vehicle_pk>/certify/", drafts.by_conformity, name="by-conformity"),
    path("vehicles/<int:vehicle_pk>/certify/<int:report_pk>/", drafts.new_certificate, name="new-certificate"),
    path("vehicles/<int:vehicle_pk>/inspect/", drafts.new_inspection, name="new-inspection"),
    path("inspections/<int:pk>/photographs/<slug:sha256>", drafts.photograph, name="photograph"),
    path("vehicles/<int:vehicle_pk>/outside-report/", drafts.new_outside, name="new-outside"),
    path("vehicles/<int:vehicle_pk>/earlier-certificate/", drafts.new_earlier, name="new-earlier"),
    path("vehicles/<int:pk>/renewal/", renewal.renewal, name="renewal"),
    path("vehicles/<int:pk>/entitlement.json", renewal.case_file, name="entitlement-case"),
    path("appliances/<int:pk>/test/<slug:kind>/", renewal.start_test, name="test-appliance"),
    path("station/numbers/", numbers.numbers, name="numbers"),
    path("station/signing/", key.signing, name="signing"),
    path("station/signing/station.pem", key.certificate, name="signing-certificate"),
    path("certificates/<int:pk>/sent/", authority.record_sending, name="sent-to-authority"),
    path("certificates/<int:pk>/answer/", authority.record_certificate, name="authority-answer"),
    path("certificates/<int:pk>/refusal/", authority.record_refusal, name="authority-refusal"),
    path("v/", public.find, name="find-certificate"),
    path("v/<slug:token>", public.verify, name="verify"),
]
for kind, folder in {"certificate": "certificates", "inspection": "inspections", "outside": "outside-reports"}.items():
    urlpatterns += [
        path(f"{folder}/<int:pk>/", drafts.show, {"kind": kind}, name=kind),
        path(f"{folder}/<int:pk>/edit/", drafts.edit, {"kind": kind}, name=f"edit-{kind}"),
        path(f"{folder}/<int:pk>/preview.pdf", drafts.preview, {"kind": kind}, name=f"preview-{kind}"),
        path(f"{folder}/<int:pk>/discard/", drafts.discard, {"kind": kind}, name=f"discard-{kind}"),
    ]
