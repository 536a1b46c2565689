# The settings of this run, with the reading of its data spelt out. Paths start from this file's folder.
# To repeat it on new data: fishstock run cohort NEW_FILE -f settings.yaml --out NEW_FOLDER
data: ishioka1985.csv
natural_mortality: 0.2
terminal_f: 0.5
layout: cohort
columns:
  catch: catch
  age: age
by: []
