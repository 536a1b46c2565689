"""A notebook that is copied out of the project, with its opening picture inside it."""

import json
import re
from pathlib import Path

_PICTURE = re.compile(r"\(\.\./figures/[\w/]+\.png\)")


def portable(path: Path) -> bytes:
    """The first cell links to a committed figure. The cell tagged `picture` has drawn the same one."""
    notebook = json.loads(path.read_bytes())
    drawing = [cell for cell in notebook["cells"] if "picture" in cell["metadata"].get("tags", [])]
    images = [output["data"] for cell in drawing for output in cell["outputs"] if "image/png" in output.get("data", {})]
    if not images:
        return path.read_bytes()
    first = notebook["cells"][0]
    first["source"] = [_PICTURE.sub("(attachment:picture.png)", line) for line in first["source"]]
    first["attachments"] = {"picture.png": {"image/png": images[0]["image/png"]}}
    return json.dumps(notebook, indent=1, ensure_ascii=False).encode() + b"\n"
