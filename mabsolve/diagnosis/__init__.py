"""Why there is no solution: cores of assumptions, and minimal sets of constraints."""
