"""The set-up cell of a student's lesson. `fishstock student-copy` fills in the two tables."""

import math
from pathlib import Path

DATA: dict[str, str] = {}
EXERCISES: dict[int, dict] = {}

for name, text in DATA.items():
    if not Path("data", name).exists():
        Path("data").mkdir(exist_ok=True)
        Path("data", name).write_text(text)

try:
    from ipywidgets import interact
except ImportError:

    def interact(**sliders):
        print("The slider needs ipywidgets. To move it without that, edit the function's default.")
        return lambda draw: draw()


def check(number: int) -> None:
    """Say whether each answer to an exercise is missing, right or wrong."""
    exercise, any_wrong = EXERCISES[number], False
    for name, right in exercise["right"].items():
        answer = globals().get(name)
        if answer is None:
            print(f"{name} is missing. Set it in the cell above, and run both cells.")
            continue
        try:
            value = float(answer.item() if hasattr(answer, "item") else answer)
        except (TypeError, ValueError):
            print(f"{name} is wrong: it must be one number, with no unit.")
            continue
        if math.isfinite(value) and abs(value - right) <= exercise["within"] * abs(right):
            print(f"{name} is right.")
        else:
            print(f"{name} is wrong: it is not {value:,.5g}.")
            any_wrong = True
    if any_wrong:
        print("Hint:", exercise["hint"])
