# Six seabed turbines in two strings, from installation to removal. Every figure is a model
# estimate, and the weather is synthetic.
name: Tidal array
start: 2027-05-01
lifetime: 20 yr
site: {latitude: 58.72, longitude: -3.32}
metocean:
  synthetic: {seed: 7, years: 20, mean_hs: 1.3 m, mean_wind: 7.5 m/s, peak_current: 2.6 m/s}
options: {discount_rate: 6 %}

inputs:
  water_depth: 35 m
  seabed: gravel
  max_port_distance: 130 nmi
  energy_price: 200 EUR/MWh

  devices:
    - id: T   # T-1 to T-6
      count: 6
      kind: fixed_tidal
      mass: 120 t
      length: 14 m
      width: 18 m
      height: 18 m
      connection_time: 2 h
      mean_power: 550 kW
  foundations:
    - {count: 6, kind: gravity_base, mass: 340 t, length: 22 m, width: 18 m}
  collection_points:
    - {id: hub, kind: seabed_wet_mate, mass: 30 t, length: 6 m, width: 4 m}
  cables: cables.csv

  failure_modes:
    - id: sensor
      operation: repair_on_site
      rate: 0.4 /yr
      repair_time: 3 h
      spare_cost: 5000 EUR
      lead_time: 2 d
    - id: drivetrain
      operation: repair_at_port
      weibull_scale: 12 yr
      weibull_shape: 2
      repair_time: 80 h
      technicians: 4
      spare_cost: 180_000 EUR
      lead_time: 30 d
    - id: array_fault
      operation: replace_array_cable
      rate: 0.005 /yr
      repair_time: 6 h
      spare_cost: 60_000 EUR
      lead_time: 30 d
    - id: export_fault
      operation: repair_export_cable
      rate: 0.02 /yr
      repair_time: 24 h
      technicians: 6
      spare_cost: 120_000 EUR
      lead_time: 45 d
  vessels_at_hand:
    - {kind: multicat, number: 1}
