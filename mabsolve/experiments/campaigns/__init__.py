"""Campaigns: which jobs there are, which are done, and where the others run."""
