"""Keeps the rule cache of these tests out of the user's own."""

import pytest


@pytest.fixture(autouse=True)
def private_rule_cache(tmp_path, monkeypatch):
    monkeypatch.setenv("LOGICEQ_CACHE", str(tmp_path / "cache"))
