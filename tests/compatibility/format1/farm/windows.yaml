name: Listed windows
rules: [rules.lmo]
allow_paths: [../common]
start: 2027-05-01
windows:
  handling: [[12 h, 100 h]]
  afloat: [[2027-05-01, 2027-05-07]]
  repeat_every: 7 d
inputs:
  water_depth: 20 m
  piles:
    - {id: north, count: 2, mass: 20 t, length: 20 m}
    - {id: south, mass: 30 t, length: 15 m, soil: clay}
roles: {base: near, boat: small}
operations:
  drive_piles: {contingency: 0 %}
