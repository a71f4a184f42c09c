format: 1
source: DTOcean port database (GPL-3)
tables:
  - catalog: terminals
    id: "{Name [-]} {Id [-]}"
    position:
      latitude: "Latitude [° ' '']"
      longitude: "Longitude [° ' '']"
      utm: ["UTM x [m]", "UTM y [m]", "UTM zone [-]"]
    notes: ["A width, length or area of 0 is taken as unknown."]
    fields:
      name: "{Name [-]}, {Name of terminal [-]}"
      country: "{Country [-]}"
      depth: {value: "{Terminal draught [m]}", unit: m, blank: [0]}
      entrance_width: {value: "{Entrance width [m]}", unit: m, blank: [0]}
      length: {value: "{Terminal length [m]}", unit: m, blank: [0]}
      area: {value: "{Terminal area [m^2]}", unit: m2, blank: [0]}
      # The range is a model estimate: a larger figure is a whole load, not a pressure.
      bearing: {value: "{Terminal load bearing [t/m^2]}", unit: t/m2, between: [0.5, 150]}
      crane_capacity:
        value: max_known({Max gantry crane lift capacity [t]}, {Max tower crane lift capacity [t]})
        unit: t
      dry_dock:
        value: "{Type of terminal [Quay/Dry-dock]}"
        words:
          Dry-dock: yes
          Quay, dry-dock: yes
          Yard, dry-dock: yes
          Quay: no
          Floating quay: no
          Yard: no
          Bulk: no
          Dry bulk: no
          Container: no
          Container terminal: no
          General cargo: no
          Storage and distribution: no
          Various businesses: no
          Energy: no
          Industrial port: no
      slipway: {value: "{Marine slipway [yes/no]}", words: &yes_or_no {Yes: yes, No: no}}
      jack_up_berth: {value: "{Jacking capability [yes/no]}", words: *yes_or_no}
      experience: {value: "{Previous experience in MRE projects [yes/no]}", words: *yes_or_no}
    corrections:
      - where: {"Name [-]": Port of zeebrugge, "Latitude [° ' '']": 52°20'54" N}
        set: {latitude: 51.34833}
        why: the source is a degree too far north, in the open sea
