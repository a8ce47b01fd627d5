"""Frozen results. Their fields are the record format."""
