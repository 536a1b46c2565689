# What a student's copy has in place of each worked solution, in the order of the exercises.
#   stub:   the code cell that the student fills in
#   words:  whether a text cell follows it
#   right:  the values that the check expects, and `within`, the relative error that it allows
#   hint:   what the check says after a wrong value
#   slip:   a replacement in the worked solution that makes the usual mistake, for the tests
01_depletion:
- stub: |
    pond_q = None  # the catchability
    pond_stock = None  # the stock, if no fish died
  words: true
  right:
    pond_q: 0.33333
    pond_stock: 270.0
  within: 0.01
  hint: The catchability is the share by which the catch fell, and not the share that was left.
  slip:
  - 1 - 60 / 90
  - 60 / 90
- stub: |
    def delury_estimate(catch, effort):
        """Write your code here."""


    bass_by_delury = None  # the bass, by DeLury's method
  words: true
  right:
    bass_by_delury: 1098.5
  within: 0.01
  hint: The effort so far must leave out the current day's own effort.
  slip:
  - effort.cumsum() - effort
  - effort.cumsum()
- stub: |
    mixed_estimate = None  # Leslie's estimate for the mixed stock
  words: true
  right:
    mixed_estimate: 5649.7
  within: 0.01
  hint: Follow the bold and the shy crabs as two stocks, each of which falls at its own rate.
  slip:
  - 0.88**days + 4000 * 0.02 * 0.98**days
  - 0.93**days + 4000 * 0.02 * 0.93**days
- stub: |
    def simulate_days(share_removed, days, rng):
        """Write your code here."""


    share_close = None  # the share within 25%, from 0 to 1, for 40% removed in 4 days
  words: false
  right:
    share_close: 0.6465
  within: 0.07
  hint: The number 14 stands in two places in simulate_season. Change both.
  slip:
  - (1 / days)
  - (1 / 14)
02_uncertainty:
- stub: |
    likelihood_3 = None  # the likelihood of N = 3, and not its logarithm
    likelihood_4 = None  # the likelihood of N = 4
  words: false
  right:
    likelihood_3: 0.31641
    likelihood_4: 0.1875
  within: 0.01
  hint: Each N has its own best p. With N = 4, the two passes had 4 and 2 fish in front of them.
  slip:
  - log_likelihood(4, 1 / 2
  - log_likelihood(4, 3 / 4
- stub: |
    weir_lower = None  # the lower confidence limit at the Weir
  words: true
  right:
    weir_lower: 125.0
  within: 0.01
  hint: estimate_with_interval returns the estimate first, and the lower limit second.
  slip:
  - '["Weir"][1]'
  - '["Weir"][0]'
- stub: |
    def unequal_estimate(catch, efforts):
        """Write your code here."""


    short_pass_stock = None  # the estimate with the shorter third pass
  words: false
  right:
    short_pass_stock: 163.0
  within: 0.02
  hint: A fish escapes f units of effort with probability (1 - p) ** f, and is otherwise caught.
  slip:
  - 1 - (1 - chances) ** effort
  - chances**effort
- stub: |
    four_pass_width = None  # the median width with four passes, in trout
  words: true
  right:
    four_pass_width: 35.0
  within: 0.1
  hint: The width runs from the lower limit to the upper one. Take its median, and not its mean.
  slip:
  - table["upper"] - table["lower"]
  - table["upper"] - table["best"]
03_surplus_production:
- stub: |
    hand_msy = None  # in thousand t a year
    next_biomass = None  # in thousand t
  words: true
  right:
    hand_msy: 60.0
    next_biomass: 185.0
  within: 0.01
  hint: MSY is the production at K / 2, where the factor 1 - B / K is a half too.
  slip:
  - 800 / 4
  - 800 / 2
- stub: |
    early_msy = None  # in thousand t a year
  words: true
  right:
    early_msy: 127.74
  within: 0.01
  hint: Include 1961 itself, and give the answer in thousands of tonnes.
  slip:
  - <= 1961
  - < 1961
- stub: |
    slow_msy = None  # in thousand t a year
  words: true
  right:
    slow_msy: 58.279
  within: 0.01
  hint: Fit K again. The K of the best fit belongs to a much larger r.
  slip:
  - 0.4 * np.exp(slow.x[0])
  - 0.4 * K
- stub: |
    def delayed_history(r, K, catches):
        """Write your code here."""


    delayed_msy = None  # r K / 4, in thousand t a year
  words: true
  right:
    delayed_msy: 50.315
  within: 0.01
  hint: If biomass[-1] is this year, then four years earlier is biomass[-5].
  slip:
  - biomass[-5]
  - biomass[-4]
04_cohort:
- stub: |
    hand_catch = None  # the catch
    by_equation_3 = None  # the first size that equation 3 gives back
  words: false
  right:
    hand_catch: 1180.4
    by_equation_3: 5008.6
  within: 0.001
  hint: Find all the deaths with Z = F + M first. Fishing takes the share F / Z of them.
  slip:
  - 5000 * share_caught(0.3, 0.2)
  - 5000 * (1 - np.exp(-0.3))
- stub: |
    def exact_backward(catch, M, terminal_f):
        """Write your code here."""


    exact_first = None  # the first size of the cohort
  words: false
  right:
    exact_first: 4389.7
  within: 0.002
  hint: The catch is a share of the fish at the start of the year, which are the survivors times exp(F + M).
  slip:
  - survivors * np.exp(F + M) * share
  - survivors * np.exp(F) * share
- stub: |
    with_double_m = None  # the first size with M doubled, and a terminal F of 0.5
  words: true
  right:
    with_double_m: 7211.3
  within: 0.003
  hint: Change one rate at a time, and keep the other at its usual value.
  slip:
  - M * factor, 0.5)
  - M * factor, 0.5 * factor)
- stub: |
    light_first = None  # the estimated first size of the lightly fished cohort
  words: true
  right:
    light_first: 639.18
  within: 0.01
  hint: Between one catch and the next, the cohort shrinks by both F and M.
  slip:
  - np.exp(-(true_f + M) * np.arange(7))
  - np.exp(-true_f * np.arange(7))
05_vpa:
- stub: |
    at_age_3 = None  # in thousands, with F = 0.4
    at_age_2 = None  # in thousands, a year earlier
  words: true
  right:
    at_age_3: 1057.2
    at_age_2: 1659.5
  within: 0.005
  hint: The share caught has the factor exp(-M / 2), since half a year of natural deaths comes first.
  slip:
  - '* np.exp(-0.15))'
  - '* 1)'
- stub: |
    def biomass_misfit(full_f):
        """Write your code here."""


    by_biomass = None  # the SSB in 2024, in tonnes
  words: false
  right:
    by_biomass: 2507.9
  within: 0.005
  hint: The index has an unknown catchability. Take the mean off the log ratios before you square them.
  slip:
  - .var()
  - .pow(2).sum()
- stub: |
    bootstrap_width = None  # the upper 95% limit less the lower, in tonnes
  words: true
  right:
    bootstrap_width: 451.49
  within: 0.5
  hint: Divide the real residuals out of the survey, and multiply the drawn ones in. Draw anew each time.
  slip:
  - rng.integers(20, size=20)
  - np.arange(20)
- stub: |
    underreported_ssb = None  # the SSB in 2024, in tonnes
  words: true
  right:
    underreported_ssb: 1723.1
  within: 0.01
  hint: Use the reduced catch both to tune and to run the VPA.
  slip:
  - ssb(vpa(0.7 * catch, tune(
  - ssb(vpa(catch, tune(
06_growth:
- stub: |
    length_at_2 = None  # in cm
    age_at_90 = None  # in years
  words: false
  right:
    length_at_2: 52.763
    age_at_90: 7.1753
  within: 0.01
  hint: t0 is negative, so t - t0 is larger than t.
  slip:
  - (2 + 0.5)
  - (2 - 0.5)
- stub: |
    sample_z = None  # per year
  words: true
  right:
    sample_z: 0.71815
  within: 0.01
  hint: Start at age 3, and count that age as 0.
  slip:
  - sampled[2:]
  - sampled
- stub: |
    def expected_counts(Z, trend):
        """Write your code here."""


    apparent_z = None  # per year
  words: true
  right:
    apparent_z: 0.49464
  within: 0.01
  hint: Older fish hatched earlier, when recruitment was higher.
  slip:
  - / trend**years
  - '* trend**years'
- stub: |
    young_error = None  # the standard error of the asymptotic length, in cm
  words: true
  right:
    young_error: 14.957
  within: 0.02
  hint: curve_fit returns variances. A standard error is the square root of one.
  slip:
  - np.sqrt(spread[0, 0])
  - spread[0, 0]
07_per_recruit:
- stub: |
    best_share = None  # the best u, from 0 to 1
    best_yield = None  # its yield per recruit, in kg
  words: true
  right:
    best_share: 0.75
    best_yield: 1.125
  within: 0.01
  hint: Only the fish that were not caught in the first year can reach the second.
  slip:
  - 0.5 * (1 - shares) * shares
  - 0.5 * shares
- stub: |
    def f_for_spr(percent, first_age):
        """Write your code here."""


    f_40_from_3 = None  # F40% with first capture at age 3, per year
  words: true
  right:
    f_40_from_3: 0.31039
  within: 0.02
  hint: Pass the age at first capture on to spr. It returns a percentage, such as 40.
  slip:
  - spr(F, first_age) - percent
  - spr(F, 1) - percent
- stub: |
    f_40_high_m = None  # F40% with M = 0.5, per year
  words: true
  right:
    f_40_high_m: 0.19678
  within: 0.02
  hint: Pass the new value to spr as its third argument. Setting M alone does not reach it.
  slip:
  - spr(F, 1, natural)
  - spr(F, 1)
- stub: |
    first_year_share = None  # the first year's yield as a share of the old yield, from 0 to 1
  words: true
  right:
    first_year_share: 0.33619
  within: 0.03
  hint: Start from the stock that the old regime left, and take the mean of the first 12 months.
  slip:
  - life_table(0.5, 1)["alive"]
  - life_table(0.5, 4)["alive"]
08_msy:
- stub: |
    unfished_spawners = None  # at equilibrium with no fishing
    fished_spawners = None  # with 40% of the spawning per recruit
  words: true
  right:
    unfished_spawners: 25000.0
    fished_spawners: 7000.0
  within: 0.01
  hint: The spawners fall further than phi does, because there are fewer recruits too. Use equation 3.
  slip:
  - (2 * phi - 1) / 0.0002
  - 25_000 * phi / 3
- stub: |
    def estimate_msy(pairs):
        """Write your code here."""


    ricker_msy = None  # in tonnes a year
    ricker_lower = None  # its lower 95% limit
  words: true
  right:
    ricker_msy: 2737.4
    ricker_lower: 2258.4
  within: 0.04
  hint: Draw the rows with replacement, or every sample is the same. The intercept is ln alpha.
  slip:
  - replace=True
  - replace=False
- stub: |
    late_msy = None  # in tonnes a year
  words: true
  right:
    late_msy: 870.24
  within: 0.01
  hint: Keep the years from 2012 on, and not those before.
  slip:
  - '>= 2012'
  - <= 2012
- stub: |
    steepness = None  # from 0.2 to 1
  words: true
  right:
    steepness: 0.58494
  within: 0.02
  hint: Divide by the recruits of the unfished stock, which are fewer than the ceiling alpha / beta.
  slip:
  - / unfished_recruits
  - / (alpha / beta)
09_advice:
- stub: |
    low_quota = None  # at 2,000 t, in tonnes
    low_excess = None  # by how many per cent that quota is too high
  words: true
  right:
    low_quota: 166.67
    low_excess: 44.0
  within: 0.01
  hint: 'Below the trigger, the estimate enters twice: as the biomass, and in the share.'
  slip:
  - sliding(2400) / sliding(2000) - 1
  - constant_rate(2400) / constant_rate(2000) - 1
- stub: |
    trial_risk = None  # in per cent, for 30% with a trigger of 8,000 t
  words: true
  right:
    trial_risk: 2.02
  within: 0.05
  hint: Give the share as 0.3, and keep the default of 500 worlds.
  slip:
  - make_rule(0.3, 8000)
  - make_rule(30, 8000)
- stub: |
    def smoothed_rule():
        """Write your code here."""


    smoothed_variability = None  # in per cent
  words: true
  right:
    smoothed_variability: 15.06
  within: 0.05
  hint: Feed the rule the mean of the new estimate and last year's smoothed value, and keep that mean for next year.
  slip:
  - (ssb + memory[-1]) / 2 if memory else ssb
  - ssb
- stub: |
    overshoot_risk = None  # the risk under the constant rate, in per cent
  words: true
  right:
    overshoot_risk: 27.1
  within: 0.05
  hint: The fleet lands 1.4 times the quota.
  slip:
  - 1.4 * constant_rate
  - 0.4 * constant_rate
10_referee:
- stub: |
    impossible_day = None  # the day of July
  words: true
  right:
    impossible_day: 5.0
  within: 0
  hint: Look for the day on which condition_high is the larger. Give the day, and not the row number.
  slip:
  - '"] > days_1985'
  - '"] < days_1985'
- stub: |
    def gap(value, row):
        """Write your code here."""


    mistyped_day = None  # the day of July
  words: true
  right:
    mistyped_day: 24.0
  within: 0
  hint: Give the day of July, and not the row number. Use relative errors, so that q0 counts too.
  slip:
  - mistyped_day = days_1986["day"][np.argmin(gaps)]
  - mistyped_day = np.argmin(gaps)
- stub: |
    def weighted_stock(days):
        """Write your code here."""


    weighted_1986 = None  # in kg, with the printed catches
  words: true
  right:
    weighted_1986: 3688.0
  within: 0.002
  hint: Weight by the effort of the whole fleet, and not by the hours of those who were asked.
  slip:
  - weights=days["effort"]
  - weights=days["hours"]
- stub: |
    first_wrong_day = None  # the earlier of the two days
    second_wrong_day = None  # the later one
  words: true
  right:
    first_wrong_day: 6.0
    second_wrong_day: 15.0
  within: 0
  hint: Can more divers answer than went out? And plot the hours for each diver who was asked.
  slip:
  - second_wrong_day = hours_each.idxmin()
  - second_wrong_day = hours_each.idxmax()
- words: true
11_schools:
- stub: |
    seen_average = None  # the average school, in tonnes
    seen_m = None  # the mean size as a fish sees it
  words: true
  right:
    seen_average: 4.6364
    seen_m: 17.471
  within: 0.01
  hint: The survey sees 45 small schools, and all 10 large ones.
  slip:
  - '[45, 10]'
  - '[45, 5]'
- stub: |
    def estimate_stock(sizes, sites, p):
        """Write your code here."""


    median_stock = None  # in fish
  words: true
  right:
    median_stock: 4451.3
  within: 0.05
  hint: Equation 2 needs the mean size as a fish sees it, and not the average school.
  slip:
  - mean_size(sizes) * p
  - sizes.mean() * p
- stub: |
    school_density = None  # schools per square km
  words: true
  right:
    school_density: 47.221
  within: 0.02
  hint: Put the miles and the diameter into km. The diameter is 4 / pi times 20.9 m.
  slip:
  - 654 * 1.852 * diameter
  - 654 * diameter
- stub: |
    shrunken_m = None  # m after the stock has halved and drawn back, in fish
  words: true
  right:
    shrunken_m: 36.571
  within: 0.15
  hint: Halve the number of sites too, and drop the first 500 steps.
  slip:
  - ', sites=10_000'
  - ''
