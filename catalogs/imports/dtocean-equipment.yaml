# Deck area and mass are those of a tool together with its auxiliary equipment, "AE".
format: 1
source: DTOcean equipment database (GPL-3)
tables:
  - catalog: rovs
    id: "rov {Unnamed: 0}"
    fields:
      name: "{ROV class [-]} ROV, {Depth rating [m]} m"
      class: {value: "{ROV class [-]}", words: {Inspection class: inspection, Workclass: work}}
      depth_rating: {value: "{Depth rating [m]}", unit: m}
      grip_force: {value: "{Manipulator grip force [N]}", unit: N}
      deck_area: {value: "{Length [m]} * {Width [m]} + {AE footprint [m^2]}", unit: m2}
      mass: {value: "{Weight [t]} + {AE weight [t]}", unit: t}
      day_rate: {value: "{ROV day rate [EURO/day]}", unit: EUR/d}
      shift_rate:
        value: >-
          {AE supervisor [-]} * {Supervisor rate [EURO/12h]}
          + {AE technician [-]} * {Technician rate [EURO/12h]}
        unit: EUR

  - catalog: dive_teams
    id: "divers {Unnamed: 0}"
    fields:
      name: "{Type diving [-]}"
      depth_rating: {value: "{Max operating depth [m]}", unit: m}
      deck_area: {value: "{Deployment eq. footprint [m^2]}", unit: m2}
      mass: {value: "{Deployment eq. weight [t]}", unit: t}
      team_size: >-
        {Nr supervisors [-]} + {Nr divers [-]} + {Nr tenders [-]} + {Nr technicians [-]}
        + {Nr support technicians [-]}
      day_rate: {value: "{Total day rate [EURO/day]}", unit: EUR/d}

  - catalog: piling_tools
    id: "hammer {Unnamed: 0}"
    notes: ["A hammer is taken to lie on deck, as wide as its largest pile."]
    fields:
      name: Hammer, {Max blow energy [kJ]} kJ
      method: hammering
      depth_rating: {value: "{Depth rating [m]}", unit: m}
      min_diameter: {value: "{Min pile diameter [mm]}", unit: mm}
      max_diameter: {value: "{Max pile diameter [mm]}", unit: mm}
      deck_area:
        value: "{Length [m]} * {Max pile diameter [mm]} / 1000 + {AE footprint [m^2]}"
        unit: m2
      mass: {value: "{Weight in air [t]} + {AE weight [t]}", unit: t}
      day_rate: {value: "{Hammer day rate [EURO/day]}", unit: EUR/d}
      shift_rate: {value: "{Personnel day rate [EURO/12h]}", unit: EUR}

  - catalog: piling_tools
    id: "rig {Unnamed: 0}"
    fields:
      name: Drilling rig, piles to {Drilling diameter range [m]} m
      method: drilling
      depth_rating: {value: "{Max water depth [m]}", unit: m}
      max_diameter: {value: "{Drilling diameter range [m]}", unit: m}
      max_penetration: {value: "{Max drilling depth [m]}", unit: m}
      deck_area: {value: "{Length [m]} * {Diameter [m]} + {AE footprint [m^2]}", unit: m2}
      mass: {value: "{Weight [t]} + {AE weight [t]}", unit: t}
      day_rate: {value: "{Drill rig day rate [EURO/day]}", unit: EUR/d}
      shift_rate: {value: "{Personnel day rate [EURO/day]} / 2", unit: EUR}

  - catalog: piling_tools
    id: "vibro {Unnamed: 0}"
    notes:
      - The weights of a vibro-driver and its clamp are headed `[m]`, and are taken as tonnes.
      - >-
        The source gives vibro-drivers no depth rating, crew cost or auxiliary equipment. State
        `depth_rating`, `shift_rate`, `deck_area` and `mass` in the project to plan with one.
    fields:
      name: Vibro-driver, {Max centrifugal force [kN]} kN
      method: vibrating
      min_diameter: {value: "{Min pile diameter [mm]}", unit: mm}
      max_diameter: {value: "{Max pile diameter [mm]}", unit: mm}
      max_pile_mass: {value: "{Max pile weight [t]}", unit: t}
      deck_area: {value: "{Length [m]} * {Width [m]} + {AE footprint [m^2]}", unit: m2}
      mass: {value: "{Vibro driver weight [m]} + {Clamp weight [m]} + {AE weight [t]}", unit: t}
      day_rate: {value: "{Vibro diver day rate [EURO/day]}", unit: EUR/d}
      shift_rate: {value: "{Personnel day rate [EURO/day]} / 2", unit: EUR}
