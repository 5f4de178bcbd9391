"""Drafts, and how any of them becomes a numbered, signed PDF."""
