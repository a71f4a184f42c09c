# The CSV edition of the World Port Index, in which 0 stands for unknown.
format: 1
source: World Port Index (US NGA, Pub. 150)
tables:
  - catalog: terminals
    id: "{Main Port Name} {World Port Index Number}"
    position: {latitude: Latitude, longitude: Longitude}
    notes:
      - >-
        The index describes whole ports, and gives no quay area or bearing. Installation needs
        both: state them with `change` or `fill` under `catalogs` in the project.
      - >-
        The largest vessel's length and beam stand in for a berth's length and an entrance's
        width. A crane's capacity is the foot of its band. A dry dock's size is not given.
    fields:
      name: "{Main Port Name}"
      country: "{Country Code}"
      depth:
        value: first_known({Cargo Pier Depth (m)}, {Maximum Vessel Draft (m)})
        unit: m
        blank: [0]
        between: [0, 35]
      entrance_width:
        value: first_known({Entrance Width (m)}, {Maximum Vessel Beam (m)})
        unit: m
        blank: [0]
      length: {value: "{Maximum Vessel Length (m)}", unit: m, blank: [0]}
      crane_capacity:
        value: >-
          max_known(100 * {Lifts - 100+ Tons}, 50 * {Lifts - 50-100 Tons}, 25 * {Lifts - 25-49 Tons})
        unit: t
        blank: [No]
        words: {Yes: 1}
      dry_dock:
        value: "{Dry Dock}"
        words: {Small: yes, Medium: yes, Large: yes, None: no}
      # The index means a marine railway.
      slipway:
        value: "{Railway}"
        words: {Small: yes, Medium: yes, Large: yes, None: no}
