"""Draw choices.png and regret.png beside this file, by running the README and the tutorial."""

import contextlib
import re
from pathlib import Path

HERE = Path(__file__).resolve().parent

with contextlib.chdir(HERE):
    for page in HERE.parents[1] / "README.md", HERE.parent / "tutorial.md":
        blocks = re.findall(r"```python\n(.*?)```", page.read_text(encoding="utf-8"), re.DOTALL)
        exec("".join(blocks), {"__name__": "__main__"})
