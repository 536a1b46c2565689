# The settings of this run, with the reading of its data spelt out. Paths start from this file's folder.
# To repeat it on new data: fishstock run daily_catchability NEW_FILE -f settings.yaml --out NEW_FOLDER
data: hirayama1989.csv
bag_threshold: 50
layout: per_diver
columns:
  diver: diver
  catch: catch
  total_hours: total_hours
  hours: hours
  date: date
by: []
decimal: .
