# The settings of this run, with the reading of its data spelt out. Paths start from this file's folder.
# To repeat it on new data: fishstock run removal NEW_FILE -f settings.yaml --out NEW_FOLDER
data: ishioka1982_passes.csv
layout: wide
columns:
  pass: pass1+pass2+pass3
  area: area (m2)
by:
- site
catch_unit: number
