# The settings of this run, with the reading of its data spelt out. Paths start from this file's folder.
# To repeat it on new data: fishstock run stock_recruit NEW_FILE -f settings.yaml --out NEW_FOLDER
data: suda1970_recruits.csv
layout: pairs
columns:
  spawners: spawners
  recruits: recruits
  brood: year class
by: []
recruits_are_adults: false
