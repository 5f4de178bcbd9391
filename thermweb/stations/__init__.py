"""Stations, their people, clients and instruments, and what all their records share: files, numbers, audit."""
