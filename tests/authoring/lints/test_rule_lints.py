import pytest

SAIL = "flow { activity sail at sea takes 1 h within { hs <= 2 m } }"


def operation(members, flow=SAIL):
    return f"\noperation job {{ items loads from quay\n {members}\n {flow} }}"


@pytest.mark.parametrize(
    ("limits", "clashes"),
    [
        ("{ hs <= 1 m, wind <= 9 m/s, hs >= 2 m }", True),
        ("{ hs <= 1 m } and { hs > 1000 mm }", True),
        ("{ daylight, not daylight }", True),
        ("{ month > 6, month < 7 }", True),
        ("{ hour >= 22, hour <= 6 }", True),
        ("{ hs < 0 m }", True),
        ("{ hs <= depth, hs > depth }", True),
        ("{ hs <= 1 m, hs >= 1000 mm }", False),
        ("{ hs <= 1 m, hs <= 2 m }", False),
        ("{ hs <= depth, hs >= 2 m }", False),
        ("{ hour >= 22 or hour <= 6 }", False),
        ("if rush then { hs <= 1 m } else { hs >= 2 m }", False),
    ],
)
def test_contradictory_limits(limits, clashes, warnings):
    assert len(warnings("contradictory-limits", f"let x = {limits}")) == clashes


def test_a_contradiction_is_reported_once_with_just_its_parts(warnings):
    text = "limits a { hs <= 1 m, wind <= 9 m/s, hs >= 2 m }  limits b { a, tp <= 9 s }"
    assert warnings("contradictory-limits", text) == [
        "`hs <= 1 m` and `hs >= 2 m` cannot hold together, so no window ever opens"
    ]


@pytest.mark.parametrize(
    ("condition", "message"),
    [
        ("hs <= 15 m", "15 m is not a plausible limit for `hs`"),
        ("15 mm >= hs", "0.015 m is not a plausible limit for `hs`"),
        ("wind <= 120 m/s", "120 m/s is not a plausible limit for `wind`"),
        ("hs <= most", "25 m is not a plausible limit for `hs`"),
        ("month <= 13", "13 is not a plausible limit for `month`"),
        ("hs >= 2 m", "this allows work only when `hs` is high"),
        ("visibility <= 1 km", "this allows work only when `visibility` is low"),
        ("hs <= 10 m, wind <= 60 kn, hour < 24, tp >= 6 s, visibility >= 500 m", None),
        ("hs <= 1 m or wind > 5 m/s", None),
    ],
)
def test_implausible_limits(condition, message, warnings):
    found = warnings("implausible-limit", f"input most: m = 25 m  limits x {{ {condition} }}")
    assert found == ([message] if message else [])


@pytest.mark.parametrize(
    ("activity", "count"),
    [
        ("at sea takes 1 h", 1),
        ("at site takes 1 h within {}", 1),
        ("at port takes 1 h", 0),
        ("at site takes 0 h", 0),
        ("at site takes 1 h within { daylight }", 0),
    ],
)
def test_missing_limits(activity, count, warnings):
    assert (
        len(warnings("missing-limits", operation("", f"flow {{ activity a {activity} }}"))) == count
    )


@pytest.mark.parametrize(
    ("rule", "wrong"),
    [
        ("require r: boat.draft <= depth * (1 + safety.keel)", True),
        ("require r: depth >= boat.draft * (1 - safety.keel)", True),
        ("require r: boat.draft / (1 + safety.keel) < depth", True),
        ("require r: not (boat.draft > depth with safety keel)", True),
        ("let deep = depth * (1 + safety.keel)  require r: boat.draft <= deep", True),
        ("limits l { hs <= boat.max_hs * (1 + safety.keel) }", True),
        ("capacity r: boat.cargo <= sum(deck.mass) with safety keel", True),
        ("capacity r: boat.cargo >= sum(deck.mass) with safety keel", False),
        ("require r: depth >= boat.draft with safety keel", False),
        ("require r: boat.draft * (1 + safety.keel) <= depth", False),
        ("require r: boat.draft <= depth * (1 - safety.keel)", False),
        ("require r: not (boat.draft * (1 + safety.keel) > depth)", False),
        ("require r: not (boat.draft > depth with safety keel) or rush", False),
    ],
)
def test_safety_on_the_wrong_side(rule, wrong, warnings):
    assert len(warnings("safety-wrong-side", operation(f"role boat: boats  {rule}"))) == wrong


def test_a_factor_that_only_a_test_sets_is_not_applied(warnings):
    text = """safety keel = 20 %  operation job { flow {} }
        test "t" of job { given safety.keel = 0 %  expect time.net == 0 h }"""
    assert warnings("safety-not-applied", text, alone=True) == [
        "no rule applies the safety factor `keel`"
    ]


@pytest.mark.parametrize(
    ("rule", "verdict"),
    [
        ("require r: true", "always true"),
        ("require r: 1 km > 2 nmi", "always false"),
        ("require r: boat.draft <= boat.draft", "always true"),
        ("require r: boat.draft <= depth or boat.draft > depth", "always true"),
        ("require r: method == lift and method == skid", "always false"),
        ("require r: method != lift or method != skid", "always true"),
        ("require r: method in [lift, skid, float]", "always true"),
        ("require r when depth > 50 m: depth > 20 m", "always true"),
        ("require r when rush and not rush: depth > 20 m", "always false"),
        ("let most = 6 m  require r: most >= 5 m", "always true"),
        ("role tug: boats where 9 m < tug.draft < 3 m", "always false"),
        ("capacity r: deck.count >= 0", "always true"),
        ("require r when method == float: false", None),
        ("require r: boat.draft <= boat.draft with safety keel", None),
        ("require r: depth >= 0 m", None),
        ("require r: all(x.mass > 1 t for x in items) or all(x.mass <= 1 t for x in items)", None),
        ("include deep(false)", None),
    ],
)
def test_constant_rules(rule, verdict, warnings):
    piece = "piece deep(needed: boolean) { require deep when needed: depth > 9 m }"
    found = warnings("constant-rule", piece + operation(f"role boat: boats  {rule}"))
    assert [verdict in message for message in found] == [True] * bool(verdict)


PAIR = "fleet pair { role lead: boats  role trail: boats }"


@pytest.mark.parametrize(
    ("rules", "unchecked"),
    [
        ("", ["lead", "trail"]),
        ("require r: lead.draft <= depth", ["trail"]),
        ("require r: max(fleet.draft) <= depth", []),
        ("require r: all(each.clearance <= depth for each in fleet)", []),
        ("let deepest = max(draft_of(lead), draft_of(trail))  require r: deepest <= depth", []),
        ("require r: draft_of(if rush then lead else trail) <= depth", []),
        ("require r: lead.draft <= depth and trail.cargo > 1 t", ["trail"]),
    ],
)
def test_drafts_that_no_rule_looks_at(rules, unchecked, warnings):
    flow = "flow { activity sail at sea takes 1 h within { hs <= min(fleet.max_hs) } }"
    text = "function draft_of(boat: Boat): m = boat.draft" + operation(f"{PAIR} {rules}", flow)
    assert warnings("unchecked-vessel", text) == [
        f"`job` hires `{role}`, but no rule looks at its `draft`" for role in unchecked
    ]


def test_limits_that_nothing_looks_at(warnings):
    flow = "flow { activity sail at sea takes 1 h within { hs <= lead.max_hs } }"
    text = operation(f"{PAIR} require r: max(fleet.draft) <= depth", flow)
    assert warnings("unchecked-vessel", text) == [
        "`job` hires `trail`, but no limit or rule looks at its `max_hs`"
    ]


def test_a_rule_constrains_only_the_roles_of_its_own_fleet(warnings):
    fleets = (
        "fleet a { role boat: boats  require r: boat.draft < 5 m }  fleet b { role boat: boats }"
    )
    assert len(warnings("unconstrained-role", operation(fleets))) == 1


def test_another_operation_may_constrain_a_shared_role(warnings):
    text = """operation a { role boat: boats shared  flow {} }
        operation b { role boat: boats shared where boat.draft < 5 m  flow {} }"""
    assert warnings("unconstrained-role", text) == []


@pytest.mark.parametrize(
    ("first", "second", "count"),
    [
        ("when rush", "", 1),
        ("when method == lift", "when rush", 1),
        ("when method == lift", "when method == skid", 0),
        ("when depth > 9 m", "when depth <= 9 m", 0),
        ("when sum(loads.mass) > 9 t", "when sum(loads.mass) <= 9 t", 0),
    ],
)
def test_orders_that_are_cyclic_for_some_inputs(first, second, count, warnings):
    text = f"""operation a {{ after b {first}  flow {{}} }}
        operation b {{ after a {second}  flow {{}} }}"""
    assert len(warnings("cyclic-after", text)) == count


@pytest.mark.parametrize(
    ("arms", "hole"),
    [
        ("depth < 10 m: 1, depth > 10 m: 2", "`depth` is exactly 10 m"),
        ("depth < 10 m: 1, 20 m <= depth: 2", "`depth` is between 10 m and 20 m"),
        ("lifts <= 2: 1, lifts >= 4: 2", "`lifts` is exactly 3"),
        (
            "not rush: 0, rush and depth < 5 m: 1, rush and depth > 6 m: 2",
            "`depth` is between 5 m and 6 m and `rush` is `true`",
        ),
        ("lifts <= 2: 1, lifts >= 3: 2", None),
        ("5 m <= depth < 1 km: 1, 1000 m <= depth < 2 km: 2", None),
        ("depth < 10 m: 1, depth > 20 m: 2, else: 3", None),
        ("method == lift: 1, method == float: 2", None),
    ],
)
def test_piecewise_holes(arms, hole, warnings):
    expected = [f"no arm holds when {hole}, so the value is unknown there"] if hole else []
    assert warnings("piecewise-hole", f"let x = piecewise {{ {arms} }}") == expected


def test_unused_declarations(warnings):
    text = """enum Used { a }  enum Idle { b }
        record Row { spare_field: m }
        input only_given: m
        let only_tested = 1
        let old = 1  replace let old = 2
        function half(x: h, spare: m): h = if a == a then x / 2 else x
        piece never() { let inner = 1 }
        operation job {
          choice way: Used
          let idle = 1
          flow { activity load at port takes half(old * 1 h, 1 m) }
        }
        test "t" { given only_given = 1 m  expect only_tested == 1 }"""
    assert warnings("unused-declaration", text, alone=True) == [
        "the enum `Idle` is never used",
        "the record `Row` is never used",
        "the input `only_given` has no effect",
        "`half` never reads its parameter `spare`",
        "the piece `never` is never used",
        "the choice `way` is never used",
        "the let `idle` is never used",
    ]


def test_a_file_of_definitions_has_nothing_unused(warnings):
    assert warnings("unused-declaration", "input depth: m  let crew = 4", alone=True) == []
