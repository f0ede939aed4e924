"""The pieces of a self-contained HTML page. Text that is passed in is escaped here."""

import io
import warnings
from base64 import b64encode
from collections.abc import Callable, Iterable
from html import escape

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from mabsolve.records.cells import Cells

_PIXELS_PER_INCH = 96
_SHARPNESS = 2
_PNG_WIDTH = slice(16, 20)
_POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"
_STYLE = """
body { font: 15px/1.5 system-ui, sans-serif; color: #222; background: #fff; max-width: 80rem;
       margin: 2rem auto; padding: 0 1rem; overflow-wrap: break-word }
h1 { font-size: 1.6rem } h3 { margin: 1.8rem 0 .3rem }
h2 { font-size: 1.3rem; margin: 2.5rem 0 .3rem; border-bottom: 2px solid #332288 }
p { margin: .3rem 0 } .note { color: #555; font-size: .9rem; max-width: 55rem }
.notice { background: #fdf6dd; border-left: 4px solid #ddcc77; padding: .4rem .8rem }
.alarm { background: #fdeaea; border: 3px solid #b00020; padding: .6rem 1rem; margin: 1rem 0 }
.alarm > b { color: #b00020; font-size: 1.2rem }
.scroll { overflow: auto; max-height: 42rem; margin: .5rem 0 }
table { border-collapse: collapse; font-variant-numeric: tabular-nums; font-size: .92rem }
th, td { padding: .2rem .6rem; text-align: right; vertical-align: top; white-space: pre }
th { position: sticky; top: 0; background: #eeedf5 } tbody tr:nth-child(even) { background: #f7f7f7 }
.prose td:last-child { white-space: pre-wrap; min-width: 20rem }
img { max-width: 100%; height: auto; margin: .5rem .5rem 0 0 }
details { margin: .6rem 0 } summary { cursor: pointer; font-weight: 600 }
"""


def document(title: str, parts: Iterable[str]) -> str:
    body = "\n".join(parts)
    return f"""<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="{_POLICY}">
<title>{escape(title)}</title><style>{_STYLE}</style></head>
<body>{element("h1", title)}
{body}
</body></html>
"""


def element(tag: str, text: str, style: str = "") -> str:
    attribute = f' class="{style}"' if style else ""
    return f"<{tag}{attribute}>{escape(text)}</{tag}>"


def note(text: str) -> str:
    return element("p", text, "note")


def alarm(title: str, lines: Iterable[str]) -> str:
    items = "".join(element("li", line) for line in lines)
    return f'<div class="alarm" role="alert">{element("b", title)}<ul class="scroll">{items}</ul></div>'


def table(content: Cells) -> str:
    prose = content.text_columns == len(content.header)
    return f'<div class="scroll{" prose" * prose}">{content.html()}</div>'


def folded(title: str, *parts: str) -> str:
    return f"<details>{element('summary', title)}{''.join(parts)}</details>"


def picture(description: str, draw: Callable[..., Axes], width: float, height: float) -> str:
    """Draw at about this size in inches. A PNG stays small however many points it holds."""
    figure = Figure(figsize=(width, height))
    image = io.BytesIO()
    with warnings.catch_warnings():
        # The tables show in full a name that the plot's font cannot.
        warnings.filterwarnings("ignore", "Glyph .* missing")
        draw(ax=figure.subplots())
        figure.savefig(image, format="png", dpi=_PIXELS_PER_INCH * _SHARPNESS, bbox_inches="tight")
    pixels = int.from_bytes(image.getvalue()[_PNG_WIDTH])
    source = f"data:image/png;base64,{b64encode(image.getvalue()).decode()}"
    return f'<img alt="{escape(description)}" width="{pixels // _SHARPNESS}" src="{source}">'
