"""Certificates, inspections, other stations' reports and renewals."""
