"""Draw docs/performance.svg from the table of the `files` benchmark, as it stands in docs/performance.md."""

import re
from html import escape
from pathlib import Path

PAGE = Path(__file__).parents[1] / "docs" / "performance.md"
CHART = PAGE.with_suffix(".svg")

_ROW = re.compile(r"^\| `([^`]+)` \| ([\d.]+) \| ([\d.]+) (NetworKit|igraph) \| ([\d.]+) ", re.MULTILINE)
_WIDTH, _LEFT, _BARS, _TOP, _STEP = 760, 150, 420, 50, 34


def chart() -> str:
    rows = _ROW.findall(PAGE.read_text(encoding="utf-8"))
    scale, height = _BARS / max(float(row[2]) for row in rows), _TOP + _STEP * len(rows)
    lines = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{_WIDTH}" height="{height}" '
        'font-family="sans-serif" font-size="12">',
        '<rect width="100%" height="100%" fill="white"/>',
        f'<text x="{_LEFT}" y="24" font-size="15">Seconds to write about 10 million edges</text>',
    ]
    for place, (job, ours, theirs, peer, ratio) in enumerate(rows):
        top, name = _TOP + _STEP * place, job.split()[0]
        name += f" {job.split()[-2]}" if name == "er" else ""
        lines.append(f'<text x="{_LEFT - 10}" y="{top + 12}" text-anchor="end">{escape(name)}</text>')
        bars = (ours, "#0072b2", f"graphgen, {ratio} times faster"), (theirs, "#bbbbbb", peer)
        for y, (seconds, colour, caption) in zip((top - 5, top + 8), bars, strict=True):
            width = float(seconds) * scale
            lines.append(f'<rect x="{_LEFT}" y="{y}" width="{width:.1f}" height="12" fill="{colour}"/>')
            lines.append(
                f'<text x="{_LEFT + width + 6:.1f}" y="{y + 10}" font-size="11">{seconds} {caption}</text>'
            )
    return "\n".join([*lines, "</svg>\n"])


if __name__ == "__main__":
    CHART.write_text(chart(), encoding="utf-8")
