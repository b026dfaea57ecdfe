"""The typed `.pv` language of ProVerif."""
