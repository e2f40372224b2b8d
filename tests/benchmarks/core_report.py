"""The tables of book/methods.md, from the figures that `core` measures."""

import json
from pathlib import Path

from delaypop.display.markup import pipe_table

FOLDER = Path(__file__).parents[2] / "book" / "benchmarks"


def missed(figures):
    slow = [r for r in figures["races"] if r["must"] and r["theirs"] < r["must"] * r["ours"]]
    steep = [s for s in figures["scaling"] if max(s["time"], s["memory"]) > s["limit"]]
    return [r["work"] for r in slow] + [f"ten times {s['work']}" for s in steep]


def markdown(figures):
    races = [
        [
            *(r["work"], r["peer"], duration(r["ours"]), duration(r["theirs"])),
            times(r["theirs"] / r["ours"]),
            f"{r['must']:,}× / {r['aim']:,}×" if r["must"] else "none",
        ]
        for r in figures["races"]
    ]
    scaling = [
        [s["work"], times(s["time"]), times(s["memory"]), f"{s['limit']}×"]
        for s in figures["scaling"]
    ]
    versions = ", ".join(f"{name} {number}" for name, number in figures["versions"].items())
    parts = [
        pipe_table(["work", "peer", "our time", "its time", "speed-up", "floor / aim"], races),
        pipe_table(["ten times", "time", "peak memory", "limit"], scaling),
        f"Measured on {figures['machine']}, with {versions}.",
    ]
    return "\n\n".join(part.strip() for part in parts) + "\n"


def duration(seconds):
    return f"{seconds:.3g} s" if seconds >= 0.1 else f"{1000 * seconds:.3g} ms"


def times(ratio):
    return f"{ratio:,.0f}×" if ratio >= 20 else f"{ratio:.1f}×"


def save(figures):
    FOLDER.mkdir(exist_ok=True)
    (FOLDER / "core.json").write_text(json.dumps(figures, indent=1) + "\n", encoding="utf-8")
    (FOLDER / "core.md").write_text(markdown(figures), encoding="utf-8")
