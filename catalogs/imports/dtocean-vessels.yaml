format: 1
source: DTOcean vessel database (GPL-3)
tables:
  - catalog: vessels
    id: "{Vessel type [-]} {Unnamed: 0}"
    notes:
      - The day rate is midway between the source's least and most, at the prices of its day.
      - A weather limit of 0 is taken as unknown.
    fields:
      name: "{Vessel type [-]}, {Length [m]} m"
      kind:
        value: "{Vessel type [-]}"
        words:
          Accomodation Barge: accommodation_barge
          AHTS: ahts
          Barge: barge
          CLB: cable_barge
          CLV: cable_layer
          Crane Barge: crane_barge
          Crane Vessel: crane_vessel
          CSV: construction_support
          CTV: ctv
          Dredger: dredger
          Fallpipe: rock_dumper
          JUP Barge: jack_up_barge
          JUP Vessel: jack_up
          Multicat: multicat
          PSV: psv
          Side Stone Dumping: rock_dumper
          Tugboat: tug
      length: {value: "{Length [m]}", unit: m}
      beam: {value: "{Beam [m]}", unit: m}
      # One row has the two the wrong way round.
      draft: {value: "max_known({Min. draft [m]}, {Max. draft [m]})", unit: m}
      speed: {value: "{Transit speed [m/s]}", unit: m/s}
      power: {value: "{Engine size [BHP]}", unit: hp}
      fuel_use: {value: "{Consumption [l/h]}", unit: l/h}
      dp_class: "{DP [-]}"
      mooring_anchors: "{Mooring number anchors [-]}"
      passengers: "{External personnel [-]}"
      deck_area: {value: "{Deck space [m^2]}", unit: m2}
      deck_strength: {value: "{Deck loading [t/m^2]}", unit: t/m2}
      max_cargo:
        value: min_known({Max. cargo [t]}, {JackUp max payload [t]}, {Rock storage capacity [t]})
        unit: t
      crane_capacity: {value: "{Crane capacity [t]}", unit: t}
      bollard_pull: {value: "{Bollard pull [t]}", unit: t}
      winch_pull: {value: "{AH winch rated pull [t]}", unit: t}
      drum_capacity: {value: "{AH drum capacity [m]}", unit: m}
      # The loading is that of one turntable in some rows and of all in others: the cargo caps it.
      turntable_capacity:
        value: min({Turntable number [-]} * {Turntable loading [t]}, {Max. cargo [t]})
        unit: t
      turntable_storage:
        value: >-
          {Turntable number [-]} * {Turntable height [m]} * 0.7854
          * ({Turntable outer diameter [m]} * {Turntable outer diameter [m]}
          - {Turntable inner diameter [m]} * {Turntable inner diameter [m]})
        unit: m3
      turntable_diameter: {value: "{Turntable inner diameter [m]}", unit: m}
      max_working_depth:
        value: first_known({JackUp max water depth [m]}, {Dredge depth [m]}, {Max dumping depth [m]})
        unit: m
      # The range is a model estimate. Three rows give 0.02, which is 33 h for 40 m of water.
      jacking_speed:
        value: min_known({JackUp speed Up [m/min]}, {JackUp speed down [m/min]})
        unit: m/min
        between: [0.1, 5]
      max_hs: {value: "{OLC: Transit maxHs [m]}", unit: m, blank: [0]}
      max_wind: {value: "{OLC: Transit maxWs [m/s]}", unit: m/s, blank: [0]}
      towing_max_hs: {value: "{OLC: Towing maxHs [m]}", unit: m, blank: [0]}
      jacking_max_hs: {value: "{OLC: Jacking maxHs [m]}", unit: m, blank: [0]}
      jacking_max_tp: {value: "{OLC: Jacking maxTp [s]}", unit: s, blank: [0]}
      jacking_max_wind: {value: "{OLC: Jacking maxWs [m/s]}", unit: m/s, blank: [0]}
      jacking_max_current: {value: "{OLC: Jacking maxCs [m/s]}", unit: m/s, blank: [0]}
      mobilisation_time: {value: "{Mob time [h]}", unit: h}
      day_rate:
        value: ({Op min Day Rate [EURO/day]} + {Op max Day Rate [EURO/day]}) / 2
        unit: EUR/d
    corrections:
      - where: {"Vessel type [-]": Dredger, "Transit speed [m/s]": 12.3}
        set: {speed: 12.3 kn}
        why: &knots no dredger sails so fast, so the figure is taken as knots
      - where: {"Vessel type [-]": Dredger, "Transit speed [m/s]": 15.7}
        set: {speed: 15.7 kn}
        why: *knots
