# A simulated stock, whose true values are in truth.csv. Paths start from this file's folder.
# To run it: fishstock run vpa -f stock.yaml --out out
data: cn.dat
catch_weight: cw.dat
weight: sw.dat
natural_mortality: nm.dat
maturity: mo.dat
f_before_spawning: pf.dat
m_before_spawning: pm.dat
indices: survey.dat

tuning: all # estimate the last year's fishing mortality at every age
mean_f_ages: [3, 5]
peels: 5 # repeat the assessment without its last 1 to 5 years
advice: japan # or ices
