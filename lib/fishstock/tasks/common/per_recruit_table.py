"""The table of a stock's equilibrium at each fishing mortality."""

import numpy as np

from fishstock.methods.equilibrium import Stock
from fishstock.methods.per_recruit import PerRecruit
from fishstock.methods.recruitment import Curve
from fishstock.tasks.base import Exhibit


def per_recruit_table(spawning: PerRecruit, yields: PerRecruit, curve: Curve | None, most_f: float) -> Exhibit:
    """Yield and spawning per recruit and, with a stock-recruit `curve`, the yield and the spawners that last."""
    import pandas as pd

    step = 0.01 if most_f <= 4 else 0.1
    fishing = np.arange(round(min(max(most_f, 2), 100) / step) + 1) * step
    columns = {"yield_per_recruit": yields(fishing)}
    if spawning(0.0):
        columns |= {"spawning_per_recruit": spawning(fishing), "spawning_share": spawning(fishing) / spawning(0.0)}
    if curve:
        stock = Stock(curve, spawning, yields)
        columns |= {"yield": stock.sustainable_yield(fishing), "spawners": stock.spawners(fishing)}
    frame = pd.DataFrame(columns, pd.Index(fishing.round(2), name="F"))
    return Exhibit(frame, "The equilibrium at each fishing mortality F, per year.", in_report=False)
