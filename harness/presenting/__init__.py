"""Summaries, tables and figures of results. It reads records, and runs nothing."""
