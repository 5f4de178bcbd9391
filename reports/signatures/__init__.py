"""Keys, digital signatures, and verifying a signed PDF."""
