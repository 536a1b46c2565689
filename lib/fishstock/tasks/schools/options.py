"""The parameters of `schools`."""

from dataclasses import dataclass

from fishstock.reading.errors import InputError
from fishstock.reading.options import CommonOptions
from fishstock.reading.parameters import POSITIVE, choice, option


@dataclass(frozen=True, kw_only=True)
class Options(CommonOptions):
    """What was measured, and what scales the sizes up to a stock."""

    measure: str = option("size", "what was measured: size, or thickness in metres", choice("size", "thickness"))
    class_width: float | None = option(
        None, "the regression's class width, in size units", POSITIVE, "about a sixth of the mean"
    )
    schools_per_km2: float | None = option(None, "phi, the schools per square km", POSITIVE, "an index only")
    area_km2: float | None = option(None, "the area surveyed, in square km", POSITIVE, "no total")

    def check(self) -> None:
        """A total is density times area, so it needs both."""
        if self.area_km2 and not self.schools_per_km2:
            raise InputError("area_km2: a total also needs the density of schools. Set `schools_per_km2`.")
