"""From the propagators that lowering posted to linear rows that every solution satisfies."""
