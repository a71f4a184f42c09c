format: 1
source: A broker's list
tables:
  - catalog: boats
    id: "{Ship}"
    fields:
      kind: {value: "{Type}", words: {Tugboat: tug, Multicat: workboat}}
      draft: {value: "max_known({Fore}, {Aft})", unit: ft, blank: [0]}
      speed: {value: "{Knots}", unit: kn}
      deck_load: {value: "{Deck}", unit: t}
      day_rate: {value: "({Low} + {High}) / 2", unit: EUR/d, between: [100, 500000]}
    corrections:
      - {where: {Ship: Anna, Aft: 100}, set: {draft: 10 ft}, why: a slip in the list}
