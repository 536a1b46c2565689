# The settings of this run, with the reading of its data spelt out. Paths start from this file's folder.
# To repeat it on new data: fishstock run schools NEW_FILE -f settings.yaml --out NEW_FOLDER
data: niwa2004.csv
schools_per_km2: 2
area_km2: 500
layout: single
columns:
  size: size (t)
by: []
decimal: .
