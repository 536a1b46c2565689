# The settings of this run, with the reading of its data spelt out. Paths start from this file's folder.
# To repeat it on new data: fishstock run sustainable_yield NEW_FILE -f settings.yaml --out NEW_FOLDER
data: suda1970.csv
natural_mortality: 0.25
stock_recruit: suda1970_recruits.csv
layout: ages
columns:
  age: age
  weight: weight (kg)
  maturity: maturity
  selectivity: selectivity
  spawners: spawners
  recruits: recruits
  brood: year class
by: []
