"""Put measured tables into a docs page, between its named markers."""

import re
from pathlib import Path

DOCS = Path(__file__).resolve().parents[1] / "docs"


def fill(page: str, sections: dict[str, str]) -> None:
    """Replace what stands between <!-- name --> and <!-- /name --> for each section, and print it."""
    path = DOCS / page
    text = path.read_text("utf-8")
    for name, content in sections.items():
        before, _, after = re.split(rf"<!-- /?{name} -->", text)
        text = f"{before}<!-- {name} -->\n{content}\n<!-- /{name} -->{after}"
        print(content, end="\n\n")
    path.write_text(text, "utf-8")
