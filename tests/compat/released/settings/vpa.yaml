# The settings of this run, with the reading of its data spelt out. Paths start from this file's folder.
# To repeat it on new data: fishstock run vpa NEW_FILE -f settings.yaml --out NEW_FOLDER
data: vpa
tuning: all
peels: 2
bootstrap: 20
advice: japan
simulations: 200
layout: years_down
by: []
late_survey: true
