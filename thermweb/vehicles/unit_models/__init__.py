"""The register of unit models, with their capacity reports."""
