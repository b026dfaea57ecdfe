"""Gives these tests one rule cache, apart from the user's own."""

import pytest


@pytest.fixture(autouse=True)
def shared_rule_cache(tmp_path_factory, monkeypatch):
    monkeypatch.setenv("LOGICEQ_CACHE", str(tmp_path_factory.getbasetemp() / "por-cache"))
