"""The helper functions that all compiled modules share. Cython generates the module, and never reads this."""

import cython
