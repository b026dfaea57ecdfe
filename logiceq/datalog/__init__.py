"""The rule language and its two engines. Nothing here knows about protocols."""
