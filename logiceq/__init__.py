"""Decides trace equivalence of security protocols, from logic rules."""
