"""Every column that a notebook can read, with the headers that are taken to mean it."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from fishstock.reading import forms
from fishstock.reading.forms import Column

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
    "year": Column("the year, where the date is split over columns", "年, 西暦"),
    "month": Column("the month, where the date is split over columns", "月"),
    "catch": Column(
        "the catch, in number or in any unit of weight",
        "catches, caught, landings, landing, harvest, 漁獲量, 漁獲尾数, 漁獲数, 漁獲, 漁獲重量, 漁獲個体数, "
        "採捕量, 採捕数, 採捕尾数, 水揚量, 水揚げ量",
        "yield, removals, number, count, weight, c, 尾数, 個体数, 重量",
    ),
    "effort": Column(
        "fishing effort, in any unit",
        "efforts, 努力量, 漁獲努力量, 努力",
        "boats, vessels, boat days, hours, traps, pots, nets, hooks, hauls, tows, trips, "
        "隻数, 操業隻数, 出漁隻数, 延べ隻数, 操業時間, 操業回数, 網数",
    ),
    "age": Column("age in years, in steps of one", "ages, age class, age group, 年齢, 年令, 齢"),
    "natural_mortality": Column("natural mortality for that row", "m, 自然死亡係数, 自然死亡, 自然死亡率"),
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
    "weight": Column("mean weight, in any unit", "mean weight, body weight, weight at age, 体重, 平均体重", "wt, w"),
    "maturity": Column("the share that is mature, 0 to 1", "mature, proportion mature, mat, 成熟率, 成熟割合, 成熟度"),
    "fecundity": Column("eggs per mature fish, in any unit; the weight if absent", "eggs, 産卵数, 抱卵数, 孕卵数"),
    "selectivity": Column("the share of F that the age suffers; 1 if absent", "sel, selection, 選択率, 選択性"),
    "spawners": Column(
        "the spawning stock, in recruits x fecundity",
        "spawner, ssb, spawning stock, spawning stock biomass, spawning biomass, 親魚量, 産卵親魚量",
        "stock, parents, s",
    ),
    "recruits": Column("its offspring at the table's first age", "recruit, recruitment, 加入量, 加入尾数", "r"),
    "size": Column(
        "the size of one school or set, in any unit",
        "sizes, school size, set size, thickness, 群れサイズ, 魚群サイズ, サイズ, 魚群量, 厚さ",
        "catch, biomass, weight, tonnes, 漁獲量",
    ),
    "lower": Column("the class's lower limit", "lower limit, lower bound, from, min, 下限, 以上"),
    "upper": Column("its upper limit; empty if open-ended", "upper limit, upper bound, to, max, 上限, 未満"),
    "count": Column("schools in the class", "counts, frequency, schools, 度数, 魚群数, 群数, 頻度", "number, n"),
}


@dataclass(frozen=True)
class Form(forms.Form):
    """A layout whose columns are those above. A paper with others passes its own `vocabulary`."""

    vocabulary: Mapping[str, Column] = field(default_factory=lambda: COLUMNS, compare=False, repr=False)
