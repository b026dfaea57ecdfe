"""The `.api` language of AKISS."""
