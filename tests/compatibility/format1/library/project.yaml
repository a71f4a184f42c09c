# Every input and safety factor of the library, and every field that a project can state.
name: Everything on the library
rules: [library, own.lmo]
start: 2027-06-01
site: {latitude: 56.3, longitude: -2.3}
metocean:
  synthetic:
    {seed: 2, years: 2, mean_hs: 0.5 m, mean_wind: 4 m/s, peak_current: 0.3 m/s, seasonality: 0.1}
catalogs:
  terminals:
    file:
      - {id: home, name: Home, country: NO, latitude: 56, longitude: -3, distance: 25 nmi,
         depth: 14 m, entrance_width: 200 m, length: 400 m, area: 200000 m2, bearing: 30 t/m2,
         crane_capacity: 500 t, dry_dock: yes, dock_width: 60 m, slipway: yes,
         slipway_capacity: 900 t, jack_up_berth: yes, experience: yes}
  vessels:
    add:
      - {id: ours, name: Ours, kind: multicat, jacking_max_tp: 9 s, mobilisation_time: 24 h,
         length: 26 m, beam: 11 m, draft: 2.5 m, speed: 10 kn,
         tow_speed: 4 kn, power: 1500 kW, fuel_use: 200 l/h, dp_class: 1, mooring_anchors: 4,
         passengers: 12, noise: 160 dB, deck_area: 150 m2, deck_strength: 5 t/m2, max_cargo: 100 t,
         crane_capacity: 20 t, bollard_pull: 30 t, winch_pull: 50 t, drum_capacity: 500 m,
         turntable_capacity: 1 t, turntable_storage: 1 m3, turntable_diameter: 1 m,
         max_working_depth: 60 m, jacking_speed: 0.5 m/min, max_hs: 2 m, max_wind: 15 m/s,
         towing_max_hs: 2 m, jacking_max_hs: 1 m, jacking_max_wind: 10 m/s,
         jacking_max_current: 1 m/s, day_rate: 9000 EUR/d}
  rovs:
    add:
      - {id: ours, name: Ours, class: work, depth_rating: 300 m, grip_force: 2000 N,
         deck_area: 40 m2, mass: 15 t, day_rate: 9000 EUR/d, shift_rate: 2000 EUR}
  dive_teams:
    add:
      - {id: ours, name: Ours, depth_rating: 30 m, deck_area: 15 m2, mass: 3 t, team_size: 5,
         day_rate: 9000 EUR/d, shift_rate: 2000 EUR}
  piling_tools:
    add:
      - {id: ours, name: Ours, method: hammering, depth_rating: 100 m, min_diameter: 1 m,
         max_diameter: 3 m, max_penetration: 30 m, max_pile_mass: 100 t, deck_area: 80 m2,
         mass: 90 t, day_rate: 20000 EUR/d, shift_rate: 3000 EUR}
  burial_tools:
    add:
      - {id: ours, name: Ours, method: jetting, depth_rating: 100 m, max_trench_depth: 2 m,
         max_cable_diameter: 200 mm, bend_radius: 3 m, tow_force: 10 t, deck_area: 90 m2,
         mass: 30 t, day_rate: 20000 EUR/d, shift_rate: 3000 EUR}
  split_pipes:
    add:
      - {id: ours, name: Ours, length: 0.4 m, mass: 20 kg, max_cable_diameter: 150 mm,
         bend_radius: 3 m, price: 100 EUR}
  mattresses:
    add:
      - {id: ours, name: Ours, length: 6 m, width: 3 m, height: 0.3 m, mass: 9 t, price: 2000 EUR}
  rock_bags:
    add:
      - {id: ours, name: Ours, length: 2.4 m, width: 2.4 m, height: 0.6 m, mass: 4 t,
         price: 900 EUR}
inputs:
  buoys:
    - {count: 2, mass: 1 t, length: 3 m, width: 2 m}
  commissioning_time: 10 d
  commissioning_cost: 20000 EUR
  devices:
    - {id: wec, kind: floating_wave, mass: 100 t, length: 15 m, width: 15 m, height: 10 m,
       draft: 4 m, tow_draft: 3 m, launch_draft: 3 m, bollard_pull: 20 t, moored_at_quay: no,
       assembly_time: 1 h, heaviest_lift: 100 t, connection_time: 4 h, position: "56.3, -2.3",
       depth: 45 m, surface_piercing: yes, mean_power: 100 kW}
  moorings:
    - {anchor: drag_anchor, anchor_mass: 5 t, length: 4 m, width: 4 m, penetration: 4 m,
       line_length: 200 m, line_mass: 3 t, proof_load: 30 t, soil: medium_dense_sand,
       position: "56.3, -2.3", depth: 45 m, holds: wec}
  foundations:
    - {kind: gravity_base, mass: 50 t, length: 6 m, width: 6 m, height: 3 m, penetration: 1 m,
       grout_volume: 1 m3, tow_draft: 2 m, launch_draft: 2 m, bollard_pull: 10 t,
       soil: dense_sand, position: "56.3, -2.3", depth: 45 m}
  support_structures:
    - {mass: 20 t, length: 5 m, width: 5 m, position: "56.3, -2.3", depth: 45 m}
  collection_points:
    - {id: hub, kind: seabed_wet_mate, mass: 10 t, length: 4 m, width: 3 m, connections: 2,
       position: "56.3, -2.3", depth: 45 m}
  cables:
    - {id: link, kind: array, length: 500 m, diameter: 100 mm, mass: 10 t, bend_radius: 1.5 m,
       upstream: wec, downstream: hub, upstream_end: wet_mate, downstream_end: wet_mate,
       shore_method: open_cut, connector_mass: 0.5 t, mating_force: 1000 N, buoyancy_modules: 0,
       module_area: 1 m2, soil: loose_sand, depth: 45 m, protection: bare, burial_depth: 1 m,
       method: jetting, sequence: simultaneous, position: "56.3, -2.3",
       route: [{length: 500 m, soil: loose_sand, depth: 45 m, protection: bare,
                burial_depth: 1 m, method: jetting}]}
  extra_cover:
    - {cover: mattress, length: 12 m, depth: 45 m, position: "56.3, -2.3"}
  interventions:
    - {id: minor, failure_rate: 1 /yr, repair_time: 4 h, max_hs: 1.5 m, max_wind: 12 m/s,
       speed: 12 kn}
  failure_modes:
    - {id: seal, operation: repair_on_site, component: device, only: [wec], rate: 0.5 /yr,
       stops: yes, repair_time: 3 h, technicians: 2, spare_cost: 1000 EUR, spare_mass: 0.1 t,
       lead_time: 2 d, underwater: no, intervention: minor, site_time: 3 h}
    - {id: wear, operation: repair_on_site, weibull_scale: 10 yr, weibull_shape: 2,
       repair_time: 3 h}
  failure_events:
    - {mode: seal, part: wec, date: 2029-03-01}
    - {mode: wear, after: 3 yr}
  inspections:
    - {operation: inspect_array_cables, period: 2 yr, shutdown: no, months: [6, 7], only: [link],
       time_each: 1 h, technicians: 2}
  vessels_at_hand:
    - {kind: multicat, number: 1}
    - {vessel: tug_50, number: 1}
  receptors:
    - {group: seals, months: [6, 7], protected: yes, noise_threshold: 180 dB}
  risk_scores:
    - {hazard: weather, job: heavy_work, severity: 3, frequency: 2}
  pollutants: [bunker_oil, garbage]
  piling_closed_months: [1]
  inspection_months: [5, 6, 7]
  local_vessel_kinds: [ctv, multicat]
  water_depth: 40 m
  seabed: medium_dense_sand
  fog_visibility: 1000 m
  fog_cloud_water: 0.004 g/kg
  energy_period_share: 90 %
  energy_price: 200 EUR/MWh
  lease_area: 1 km2
  piling_noise_reduction: 0 dB
  background_turbidity: 5 g/m3
  raised_turbidity: 20 g/m3
  medium_risk_from: 5
  high_risk_from: 15
  mattress_spacing: 6 m
  rock_bag_spacing: 2 m
  min_mattress_thickness: 0.3 m
  min_rock_bag_mass: 4 t
  landfall_max_hs: 0.75 m
  j_tube_time: 7.5 h
  splice_time: 0.5 h
  land_cable_length: 1000 m
  land_cable_price: 125 EUR/m
  open_cut_time: 60 d
  excavator_day_rate: 2000 EUR/d
  open_cut_works: 120000 EUR
  hdd_mobilisation: 150000 EUR
  borehole_length: 400 m
  borehole_price: 900 EUR/m
  cable_ship_attended: false
  cable_rates: paper_2021
  surface_lay_rate: 700 m/h
  barge_lay_rate: 200 m/h
  split_pipe_rate: 300 m/h
  spooling_rate: 450 m/h
  rock_dumping_rate: 550 m/d
  rock_berm_mass: 5 t/m
  rock_price: 30 EUR/t
  cable_max_hs: 1.75 m
  cable_max_current: 1.5 m/s
  route_block: 2 h
  longest_cable_hold: 48 h
  cable_hold_hs: 3 m
  pile_cutting_rate: 1.5 m/h
  pile_cutter_rate: 8000 EUR/d
  break_out_factor: 3
  cutting_free_time: 4 h
  connection_max_hs: 1.5 m
  connection_max_wind: 15 m/s
  connection_max_current: 1.5 m/s
  connection_max_tp: 14 s
  turbine_lift_max_wind: 10 m/s
  divers_connect_devices: false
  drilling_rate: 0.5 m/h
  piling_sequence: pre_piling
  grouting_day_rate: 13000 EUR/d
  grout_price: 500 EUR/m3
  cable_recovery_rate: 300 m/h
  fault_finding_time: 6 h
  damaged_cable_length: 100 m
  cable_survey_speed: 1 km/h
  call_out_time: 2 h
  technician_rate: 500 EUR/d
  working_hours: day_shift
  shift_start: 6
  shift_length: 12 h
  work_block: 2 h
  max_diving_depth: 30 m
  diving_max_hs: 1.5 m
  diving_max_current: 0.5 m/s
  underwater_block: 1 h
  boarding_max_hs: 1.5 m
  approach_time: 0.5 h
  longest_day_on_site: 10 h
  distance_to_shore: 5 km
  device_spacing: 300 m
  burial_sequence: simultaneous
  landfall_method: open_cut
  cable_burial_depth: 1 m
  device_transport: wet
  foundation_transport: dry
  safety_set: uniform
  max_port_distance: 300 nmi
  experienced_ports_only: false
  fuel_price: 515 EUR/t
  engine_load: 80 %
  port_engine_load: 20 %
  specific_fuel_use: 210 g/kWh
  port_dues_share: 0.5 %
  cost_contingency: 0 %
  default_mobilisation_time: 48 h
  deck_preparation_time: 48 h
  longest_standby: 10 d
  standby_hs: 5 m
  project_team: 6
  min_dp_class: 1
  deepest_anchoring: 50 m
  tow_design_hs: 5 m
  tow_design_wind: 20 m/s
  tow_design_current: 0.5 m/s
  longest_tow_standby: 12 h
safety:
  quay_load: 10 %
  dock_size: 10 %
  clearance: 10 %
  deck_load: 10 %
  crane_load: 10 %
  tow_pull: 10 %
  working_depth: 10 %
  turntable: 10 %
  pile_size: 10 %
  rov_grip: 10 %
  winch: 10 %
  depth_rating: 10 %
  cable_tool: 10 %
