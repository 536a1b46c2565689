"""The field's headers, in English and Japanese: every column that a task can read, and what is taken to mean it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache
from itertools import pairwise

from fishstock.reading import forms
from fishstock.reading.forms import Column
from fishstock.reading.header_words import means


def _ranges_widely(values: Sequence[float]) -> bool:
    """Catches, spawners and recruits vary by half at least, and do not merely count the rows."""
    known = [value for value in values if value >= 0]
    counts_rows = len(known) > 3 and all(later - earlier == 1 for earlier, later in pairwise(known))
    return 2 * len(known) > len(values) and max(known) > 1.5 * min(known) and not counts_rows


def _grows(values: Sequence[float]) -> bool:
    """A weight rises with age. A share does too, but stops at 1."""
    return min(values) >= 0 and max(values) > 1.5 * values[0] and max(values) != 1


COLUMNS = {
    "date": Column(
        "the calendar day",
        "dates, fishing date, landing date, sampling date, survey date, datum, fecha, "
        "日付, 年月日, 月日, 操業日, 漁獲日, 水揚日, 水揚げ日, 調査日, 日時",
    ),
    "period": Column(
        "the number of the day, pass or period",
        "day, pass, week, time step, 期間, 期, 日, 日目, 回, 回次, 週",
        "time, t, removal, occasion, run, 日数, 経過日数",
    ),
    "pass": Column(
        "the number of a removal pass, from 1",
        "passes, pass number, pass no, pass num, run, run number, run no, removal, sweep, shock, depletion pass, "
        "回, 回次, 回目, 回数, パス, 採捕回, 採捕回次",
    ),
    "year": Column("the year", "yr, years, 年, 西暦"),
    "brood": Column(
        "the year in which the recruits were spawned",
        "brood year, broodyear, brood yr, year class, yearclass, cohort, yc, by, spawning year, 年級, 年級群",
    ),
    "month": Column("the month, where the date is split over columns", "月"),
    "catch": Column(
        "the catch, in number or in any unit of weight",
        "catches, caught, landings, landing, harvest, 漁獲量, 漁獲尾数, 漁獲数, 漁獲, 漁獲重量, 漁獲個体数, "
        "採捕量, 採捕数, 採捕尾数, 水揚量, 水揚げ量",
        "yield, removals, number, count, weight, c, n, fish, captured, captures, removed, caa, canum, "
        "尾数, 個体数, 重量",
        hint=r"discard|released|^(?!.*(per|rate|cum|total))(catch|landing)|投棄|^漁獲(量|尾数)",
        clue=r"catch|land|kept|caught|harvest",
        could_be=_ranges_widely,
    ),
    "effort": Column(
        "fishing effort, in any unit",
        "efforts, 努力量, 漁獲努力量, 努力",
        "boats, vessels, boat days, hours, traps, pots, nets, hooks, hauls, tows, trips, "
        "隻数, 操業隻数, 出漁隻数, 延べ隻数, 操業時間, 操業回数, 網数",
        clue=r"eff|hour|hrs|boat|vessel|trap|pot|lift|hook|haul|tow|trip|soak",
    ),
    "cpue": Column(
        "the catch per unit of effort",
        "catch rate, lpue, 単位努力量当たり漁獲量, 単位努力量あたり漁獲量",
        pattern=r"(catch|landings|kg|fish|number) per \w+( \w+)?|.*[あ当]たり漁獲(量|尾数)",
    ),
    "area": Column("the area that was sampled, in any unit", "surface area, wetted area, site area, 面積, 調査面積"),
    "length": Column(
        "a fish's length, which marks a sheet with a row for each fish",
        "len, fl, tl, sl, fork length, standard length, tag, tag id, fish id, 体長, 全長, 尾叉長, 甲幅",
        pattern=r"(\w+ )?(length|len|fl|tl|sl)( mm| cm)?",
    ),
    "stock": Column(
        "a column that tells stocks or seasons apart",
        "season, site, lake, pond, river, stream, creek, area, cruise, population, cohort, year class, "
        "漁期, 年度, 漁場, 河川, 系群, 年級, 年級群",
        pattern=r"(site|lake|river|stream|stock) (id|name|code|no)",
    ),
    "species": Column("the species", "spp, sp, taxon, common name, species code, species name, 魚種, 種, 種名"),
    "grade": Column("a part of one trip's catch", "size class, size grade, category, sex, 銘柄, 規格, 性別, 雌雄"),
    "trip": Column(
        "a trip's or a boat's number", "trip id, trip no, boat, boat id, vessel, vessel id, haul, tow, set, 船, 船名"
    ),
    "place": Column(
        "a column that tells removal samples apart",
        "location, station, reach, section, habitat, unit, plot, sample, sample id, transect, region, "
        "地点, 調査地点, 区間, 調査区",
    ),
    "age": Column("age in years, in steps of one", "ages, age class, age group, 年齢, 年令, 齢"),
    "natural_mortality": Column(
        "natural mortality for that row",
        "m, natmort, nat mort, natm, nat m, natmor, nm, m at age, m age, natural mortality rate, "
        "自然死亡係数, 自然死亡, 自然死亡率",
        hint=r"^nat|mort|^m ?\d*$|^m | m$|死亡",
    ),
    "duration": Column("the period's length, in the time unit of M; 1 if absent", "period length, 期間長"),
    "condition": Column("the day's condition A_t, above 0; 1 if absent", "a, a t, at, 操業条件, 条件"),
    "fishers": Column("the number who fished for the target", "fishermen, divers, 操業者数, 漁業者数, 人数"),
    "all_fishers": Column("the number who fished for anything", "all fishermen, all divers, 全漁業者数"),
    "sampled_hours": Column("hours on the target, summed over respondents", "questionnaire hours, 回答時間"),
    "sampled_fishers": Column("the number of respondents", "respondents, questionnaire fishers, 回答者数"),
    "diver": Column("the diver's name or number", "diver id, fisher, fisherman, 漁業者, 採捕者, 氏名", "name"),
    "hours": Column("the diver's hours on the target", "target hours, 採捕時間", "操業時間"),
    "total_hours": Column("the diver's hours on all species", "all hours, 総操業時間, 全操業時間, 総時間"),
    "number": Column("the catch in number, if the bag limit is a count and `catch` a weight", "個数, 採捕個数"),
    "weight": Column(
        "mean weight in the catch, in any unit",
        "mean weight, body weight, weight at age, catch weight, catch wt, waa, weca, cw, 体重, 平均体重, 漁獲物体重",
        "wt, w, wgt, mass, stock weight, stock wt",
        pattern=r"(avg|ave|av|average|mean|body) ?(wt|wgt|weight|mass|w)",
        hint=r"weight|wt\b|wgt|mass|体重",
        could_be=_grows,
    ),
    "stock_weight": Column(
        "mean weight of the spawners; the weight if absent",
        "stock wt, sw, west, spawning weight, spawner weight, ssb weight, ssb wt, population weight, "
        "親魚体重, 資源体重",
        pattern=r"(weight|wt) (in )?(the )?(stock|spawning)",
        hint=r"weight|wt\b|wgt|mass|体重",
    ),
    "maturity": Column(
        "the share that is mature, 0 to 1",
        "mature, proportion mature, mat, 成熟率, 成熟割合, 成熟度",
        "maa, mo, ogive",
        pattern=r"(p|prop|pct|percent|fraction|%) ?mat(ure)?|matprop|maturity (ogive|at age)",
        hint=r"matur|^mat |成熟",
    ),
    "fecundity": Column(
        "eggs per mature fish, in any unit; the weight if absent",
        "eggs, fec, 産卵数, 抱卵数, 孕卵数",
        hint=r"fec|egg|卵数",
    ),
    "selectivity": Column(
        "the share of F that the age suffers; 1 if absent",
        "sel, selection, selex, vulnerability, vul, vuln, partial recruitment, pr, exploitation pattern, "
        "selection pattern, 選択率, 選択性, 加入率",
        pattern=r"(fishery|fleet|gear) (sel|selectivity)|(sel|selectivity) at age|partial (f|rec|recruit)",
        hint=r"sel|vuln|partial|retention|avail|^f( |$)|fishing mort|選択|漁獲係数",
    ),
    "spawners": Column(
        "the size of the spawning stock, in fish, weight or eggs",
        "spawner, ssb, spawning stock, spawning stock biomass, spawning biomass, spawner biomass, spawning output, "
        "escapement, 親魚量, 産卵親魚量, 親魚尾数, 親魚重量",
        "stock, parents, s, sb, stock size, esc, adults, eggs, 親魚, 産卵量",
        clue=r"^(spa?w?n|ssb|esc|parent)",
        could_be=_ranges_widely,
    ),
    "recruits": Column(
        "the number of their offspring that survive to join the stock",
        "recruit, recruitment, 加入量, 加入尾数, 加入",
        "r, return, returns, total return, progeny, smolts, 回帰数, 回帰尾数",
        pattern=r"(r|recs?|recruit(s|ment)?) ?((at )?age ?\d+|\d)|recs?|\d+歳魚?(加入量|加入尾数|資源尾数)",
        clue=r"^(rec|return)",
        could_be=_ranges_widely,
    ),
    "index": Column("the name of an abundance index", "name, survey, fleet, series, 指標, 指標値"),
    "value": Column("the value for that year and age or index", "data, obs, observed, cpue, 値"),
    "follows": Column("what the index follows: numbers, biomass or ssb", "type, abundance"),
    "first_age": Column(
        "the youngest age in the index; all if blank",
        "min age, minage, age min, from age, age from, start age",
        hint=r"age|歳|齢",
    ),
    "last_age": Column(
        "the oldest age in the index; all if blank",
        "max age, maxage, age max, to age, age to, end age",
        hint=r"age|歳|齢",
    ),
    "timing": Column("the share of the year that has passed at the survey; 0 if blank", "time", hint=r"tim|month|date"),
    "b": Column(
        "the power of the stock that the index follows: a number or fit; 1 if blank", "power", hint=r"pow|expon"
    ),
    "size": Column(
        "the size of one school or set, in any unit",
        "sizes, school size, set size, thickness, 群れサイズ, 魚群サイズ, サイズ, 魚群量, 厚さ",
        "catch, biomass, weight, tonnes, 漁獲量",
    ),
    "lower": Column("the class's lower limit", "lower limit, lower bound, from, min, 下限, 以上"),
    "upper": Column("its upper limit; empty if open-ended", "upper limit, upper bound, to, max, 上限, 未満"),
    "count": Column("schools in the class", "counts, frequency, schools, 度数, 魚群数, 群数, 頻度", "number, n"),
}


# In a table by year, a fishing year serves as well as a calendar one. It cannot complete a date.
YEARLY = COLUMNS | {"year": replace(COLUMNS["year"], fallbacks="fishing year, 年度, 漁期年, 漁期")}


@dataclass(frozen=True)
class Form(forms.Form):
    """A layout whose columns are those above. A task with others passes its own `vocabulary`."""

    vocabulary: Mapping[str, Column] = field(default_factory=lambda: COLUMNS, compare=False, repr=False)


ANY_FORM = Form("any", ())


@lru_cache(maxsize=4096)
def is_headed(header: str, *names: str) -> bool:
    """Whether a header is a usual one for any of these columns."""
    return any(means(header, name, ANY_FORM, surely=True) for name in names)
