# Every key of a project, format 1. `windows` is in windows.yaml, as it takes the record's place.
format: 1
name: Three piles
rules: [rules.lmo]
allow_paths: [../common]
start: 2027-05-01 06:00
site: 58°00'N 1°30'W
lifetime: 20 yr
metocean:
  files: weather.csv
  columns: {hs: Waves, wind: Breeze}
  units: {hs: cm, wind: kn}
  missing: [-77]
  bad_flags: [4]
  date_order: dmy
  time_zone: UTC+1
  decimal: ","
  encoding: utf-8
  station: A
  wind_height: 40 m
  wind_shear: 0.5
  max_gap: 12 h
  assume: {tp: 8 s, current: 1 kn}
  ignore: [visibility]
  twilight: civil
inputs:
  water_depth: 35 m
  piles: piles.csv
  spare: {mass: 9535 kg, length: 5.5 m}
  inspected: yes
safety: {cargo: 20 %}
catalogs:
  ports: ../common/ports.csv
  boats:
    file: boats.csv
    add:
      - {id: hired, kind: workboat, draft: 2 m, speed: 10 kn, deck_load: 50 t, day_rate: 9000 USD/d}
    change:
      small: {day_rate: 4800 EUR/d}
    remove: [puller]
    fill: {bollard_pull: 5 t}
  tugs: {keep: [puller]}
  classes: {percentile: p75}
choices: {method: hammer}
roles: {base: near}
operations:
  drive_piles:
    fleet: single
    roles: {boat: small}
    choices: {method: hammer}
    items_per_trip: 2
    contingency: 0 %
    alpha: {hs: 0.8}
  survey:
    after: [drive_piles]
options:
  percentile: 75
  share_roles: true
  whole_voyage_limits: false
  contingency: 20 %
  alpha: {wind: 0.9}
  discount_rate: 0 %
  lifetimes: 10
  seed: 3
currency: GBP
exchange_rates: {EUR: 0.8 GBP, USD: 0.75 GBP}
