"""Scores, statistics, plots and the report of a campaign."""
