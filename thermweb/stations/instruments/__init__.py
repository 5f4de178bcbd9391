"""The register of instruments, and their calibrations."""
