"""The settings that bring our defaults as near as they go to the scheme as it was published."""
import re

from .runs import ROOT

EDGE = "2 * sqrt(2) * h"
BY_STAGE: dict[str, dict[str, object]] = {
    "penalization": {"width": EDGE, "lambda": 1e4},
    "heat": {"width": EDGE, "lambda": 1e4},
    "inverse-map": {"fit-radius": 4, "relief": 0},
    "contact": {"width": "8 * h"},
    "stress": {"wave-cfl": 0.1},
    "baroclinic": {"inertia": "lagged"},
    "remeshing": {"velocity": "start"},
}


def published(pipeline: str) -> dict[str, object]:
    stages = re.findall(r'<stage type="(.*?)"', (ROOT / "pipelines" / f"{pipeline}.xml").read_text(encoding="utf-8"))
    return {"time.cfl": 0.1, "time.lcfl": 0.1, "time.scheme": "explicit",
            **{f"{stage}.{name}": value for stage in stages for name, value in BY_STAGE.get(stage, {}).items()}}
