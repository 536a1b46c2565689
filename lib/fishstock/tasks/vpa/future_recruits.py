"""The recruitment that a projection assumes: an agreed curve, or one fitted to the VPA's own history."""

from dataclasses import dataclass

import numpy as np

from fishstock.methods.projection import Recruitment
from fishstock.methods.recruitment import Constant, Curve, HockeyStick, fit_recruitment, make_curve
from fishstock.reading.errors import Cure, InputError
from fishstock.tasks.vpa.stock import AssessedTable

LEAST_YEARS, MOST_AUTOCORRELATION = 5, 0.8


@dataclass(frozen=True)
class FutureRecruits:
    """The `model` of a `form`, with the residuals of the years that were fitted and the spawners in those years.

    `problem` says why the curve that was asked for gave way to constant recruitment, if it did.
    """

    form: str
    model: Recruitment
    residuals: np.ndarray
    spawners: np.ndarray
    is_fitted: bool
    problem: str = ""

    @property
    def break_at_end(self) -> bool:
        """Whether a fitted hockey stick bends at the lowest or the highest spawning biomass that was observed."""
        if not (self.is_fitted and isinstance(self.model.curve, HockeyStick)):
            return False
        return bool(np.isclose(1 / self.model.curve.beta, [self.spawners.min(), self.spawners.max()], rtol=1e-3).any())


def _confined_hockey_stick(spawners: np.ndarray, recruits: np.ndarray) -> Curve:
    """Beyond either end of the observed spawners the fit no longer changes, so that end serves as the break."""
    fit = fit_recruitment(spawners, recruits, "hockey_stick")
    breaks = (
        [spawners.min(), spawners.max()] if fit.problem else [np.clip(1 / fit.beta, spawners.min(), spawners.max())]
    )
    logs = min(([np.log(recruits / np.minimum(spawners, at)), at] for at in breaks), key=lambda one: one[0].var())
    return HockeyStick(float(np.exp(logs[0].mean())), float(1 / logs[1]))


def _fitted(form: str, spawners: np.ndarray, recruits: np.ndarray) -> tuple[Curve | None, str]:
    if form == "constant":
        return Constant(float(np.exp(np.log(recruits).mean()))), ""
    if form == "hockey_stick":
        return _confined_hockey_stick(spawners, recruits), ""
    fit = fit_recruitment(spawners, recruits, form)
    return fit.curve, fit.problem


def _check(data: AssessedTable, form: str, count: int, needs_fit: bool) -> None:
    options, table = data.options, data.tables.table
    constant = Cure({"recruitment": "constant"}, "To hold recruitment constant")
    if form == "constant" and options.beta:
        raise InputError("beta: constant recruitment has none. Choose a curve with `recruitment`, or leave `beta` out.")
    if (
        form != "constant"
        and (options.alpha is None) != (options.beta is None)
        and (options.alpha or form != "hockey_stick")
    ):
        raise InputError("An agreed curve needs both `alpha` and `beta`. Give the other too, or leave both out.")
    if form != "constant" and data.tables.ages[0] == 0 and table.maturity[-options.terminal_years :, 0].any():
        raise InputError(
            "advice: some fish are mature at age 0, so on a curve the recruits would be their own parents. Set "
            "`recruitment` to constant, or correct the maturity.",
            cures=[constant],
        )
    if needs_fit and count < LEAST_YEARS:
        raise InputError(
            f"advice: it needs at least {LEAST_YEARS} recruitments to fit, and has {count}. Widen `recruit_years`, or "
            "give `alpha`, `beta`, `sigma` and `autocorrelation`."
        )


def future_recruits(data: AssessedTable, form: str, problem: str = "") -> FutureRecruits:
    """Sigma is the residuals' standard deviation, and rho is sum(e[y] e[y - 1]) / sum(e^2), kept within 0 to 0.8.

    With a `problem`, this is the stand-in for a curve that gave no MSY, and any agreed curve is set aside.
    """
    options, years, lag = data.options, data.tables.years, int(data.tables.ages[0])
    is_japan = options.advice == "japan"
    recruits = data.run.recruits
    spawners = np.append(np.full(lag, np.nan), data.run.ssb)[: years.size]
    first, last = options.recruit_years or years[[0, -1]]
    used = (years >= first) & (years <= last) & (recruits > 0)
    if form != "constant":
        used &= spawners > 0
    is_fitted = bool(problem) or options.alpha is None
    fits_rho = options.autocorrelation is None and is_japan
    if not problem:
        _check(data, form, int(used.sum()), is_fitted or options.sigma is None or fits_rho)
    has_break = form == "hockey_stick" and options.beta and not options.alpha
    if has_break:
        curve = fit_recruitment(spawners[used], recruits[used], form, beta=options.beta).curve
        assert curve
    elif is_fitted or options.alpha is None:
        curve, failure = _fitted(form, spawners[used], recruits[used])
        if curve is None:
            return future_recruits(data, "constant", f"the curve cannot be fitted, as {failure}")
    else:
        curve = make_curve(form, options.alpha, options.beta or np.nan)
    expected = curve.recruits(spawners)
    residuals = np.log(
        np.where((recruits > 0) & (expected > 0), recruits, np.nan) / np.where(expected > 0, expected, 1)
    )
    fitted = residuals[used]
    sigma, rho = options.sigma, options.autocorrelation or 0.0
    if sigma is None:
        sigma = float(np.sqrt(fitted @ fitted / max(fitted.size - (1 if form == "constant" or has_break else 2), 1)))
    if fits_rho:
        rho = float(np.clip(fitted[1:] @ fitted[:-1] / (fitted @ fitted + 1e-300), 0, MOST_AUTOCORRELATION))
    corrects = is_japan if options.bias_correction is None else options.bias_correction
    model = Recruitment(curve, sigma, rho, corrects, float(np.nan_to_num(residuals[-1])))
    return FutureRecruits(form, model, fitted, spawners[used], is_fitted and not has_break, problem)
