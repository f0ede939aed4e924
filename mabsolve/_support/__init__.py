"""Small tools that know nothing of constraints or bandits."""
