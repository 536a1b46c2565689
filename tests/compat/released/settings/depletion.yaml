# The settings of this run, with the reading of its data spelt out. Paths start from this file's folder.
# To repeat it on new data: fishstock run depletion NEW_FILE -f settings.yaml --out NEW_FOLDER
data: ishioka1982.csv
natural_mortality: 0.005
layout: season
columns:
  catch: catch
  effort: effort
  period: day
by: []
catch_unit: number
