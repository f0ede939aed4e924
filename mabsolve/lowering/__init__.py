"""Lowering: from the model's constraints to propagators."""
