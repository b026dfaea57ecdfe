"""These tests share one rule cache, which is not the user's."""

import pytest


@pytest.fixture(autouse=True)
def shared_rule_cache(tmp_path_factory, monkeypatch):
    monkeypatch.setenv("LOGICEQ_CACHE", str(tmp_path_factory.getbasetemp() / "rule-cache"))
