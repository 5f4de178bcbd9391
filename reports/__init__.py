"""Issued documents: test reports and certificates, their PDFs, signing and public verification."""
