"""One HTML file in which to inspect a fit. It holds its data and plotly's script, and no link.

Python gathers arrays and text, and the scripts in assets/ draw them.
"""

import html
import json
from importlib.resources import files
from string import Template

from splinefit.render.extras import Extras
from splinefit.render.page.content import content_of
from splinefit.render.scene.subject import Scene

_SCRIPTS = "data.js", "looks.js", "view.js", "graph.js", "page.js"


def page_of(scene: Scene, kind: str, extras: Extras) -> bytes:
    from plotly.offline import get_plotlyjs

    content = content_of(scene, kind, extras)
    # Without "<", no text can end the element that holds it.
    data = json.dumps(content, separators=(",", ":"), allow_nan=False).replace("<", "\\u003c")
    page = Template(_asset("page.html")).substitute(
        title=html.escape(content["title"]),
        style=_asset("page.css"),
        data=data,
        plotly=get_plotlyjs(),
        script="\n".join(map(_asset, _SCRIPTS)),
    )
    return page.encode()


def _asset(name: str) -> str:
    return (files(__name__) / "assets" / name).read_text(encoding="utf-8")
