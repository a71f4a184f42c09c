import pytest

FLOW_LINTS = (
    *("unreachable-node", "endless-path", "idle-loop", "dead-arm"),
    *("items-left", "empty-place", "item-before-move"),
)
WORK = "at port takes 1 h"
NEXT = "condition more on quay.empty { false -> take  true {} }"


def operation(flow, members="", items="loads"):
    return f"operation job {{ items {items} from quay\n {members}\n flow {{\n {flow} }} }}"


SOUND = {
    "trips": operation(
        """move load: quay -> deck
        condition loaded on deck.full or quay.empty { false -> load  true {} }
        move unload: deck -> site
        condition laid on deck.empty { false -> unload  true {} }
        condition finished on quay.empty { false -> load  true {} }"""
    ),
    "one at a time": operation(f"move take: quay -> deck  move drop: deck -> site  {NEXT}"),
    "test first": operation(
        """condition more on quay.empty { true {}  false { move take: quay -> done  goto more } }"""
    ),
    "for each item": operation(
        """for each one in items { move load: quay -> deck }
        activity last at port takes item.mass / 1 t/h
        for each other in deck { move unload: deck -> site }"""
    ),
    "conditions that agree": operation(
        f"""condition a on method {{ float {{ move take: quay -> site }}
          else {{ move load: quay -> deck }} }}
        condition b on method != float {{ true {{ move unload: deck -> site }}  false {{}} }}
        condition more on quay.empty {{ false -> a  true {{ activity tidy {WORK} }} }}"""
    ),
    "by the kind of item": operation(
        f"""move take: quay -> deck
        condition a on item.towed {{ true {{ move tow: deck -> site }}  false {{}} }}
        condition b on not item.towed {{ true {{ move lift: deck -> site }}  false {{}} }}
        {NEXT}"""
    ),
    "a rule keeps the deck to one": operation(
        f"""move take: quay -> deck
        condition loaded on deck.full or quay.empty {{ false -> take  true {{}} }}
        move drop: deck -> site  {NEXT}""",
        "capacity one: deck.count <= 1",
    ),
    "a rule allows one item": operation("move take: quay -> done", "require one: items.count == 1"),
    "a fixed pair": operation("move a: quay -> done  move b: quay -> done", items="[1 t, 2 t]"),
    "item read only after the move": operation(
        """condition a on rush { true { move take: quay -> done }  false {} }
        condition b on rush { true { activity rig at port takes item.mass / 1 t/h }
          false { move late: quay -> done } }""",
        items="[first(loads)]",
    ),
    "a circle that no value takes": operation(
        f"""condition a on rush {{ true -> b  false -> take }}
        condition b on method {{ lift -> take  else {{}} }}
        move take: quay -> done
        condition more on quay.empty {{ false -> a  true {{ activity tidy {WORK} }} }}"""
    ),
    "an argument switches an arm off": f"""
        piece prepare(wet: boolean) {{
          condition how on wet {{ true {{ activity rig {WORK} }}
            false {{ activity lash {WORK} }} }}
        }}
        operation job {{ flow {{ include prepare(true) }} }}""",
}


@pytest.mark.parametrize("name", SOUND)
def test_sound_flows_give_no_warning(name, warnings):
    assert [message for code in FLOW_LINTS for message in warnings(code, SOUND[name])] == []


def test_only_the_head_of_an_unreachable_stretch_is_named(warnings):
    flow = f"goto c  activity a {WORK}  activity b {WORK}  activity c {WORK}"
    assert warnings("unreachable-node", operation(flow)) == ["nothing leads to `a`"]


def test_an_unreachable_piece_is_named_where_it_is_included(warnings):
    text = f"piece p() {{ activity a {WORK} }}" + operation(
        f"include p()  goto c  include p() as again  activity c {WORK}"
    )
    assert warnings("unreachable-node", text) == ["nothing leads to `again`"]


def test_a_loop_with_a_move_but_no_way_out(warnings):
    assert warnings("endless-path", operation("move take: quay -> done  goto take")) == [
        "no path leads from `take` to the end of the flow"
    ]


def test_items_that_circle_for_some_inputs(warnings):
    flow = f"""move take: quay -> deck
        condition how on rush {{ true {{ move back: deck -> quay }}
          false {{ move drop: deck -> done }} }}  {NEXT}"""
    (message,) = warnings("endless-path", operation(flow))
    assert message.startswith("with 1 item, if `how` takes the arm `true`, items go round")


def test_a_loop_on_an_input_moves_nothing(warnings):
    flow = f"activity a {WORK}  condition again on rush {{ true -> a  false {{}} }}"
    assert warnings("idle-loop", f"operation job {{ flow {{ {flow} }} }}") == [
        "this loop moves no item, so once taken it never ends: a -> again -> a"
    ]


@pytest.mark.parametrize(
    ("flow", "message"),
    [
        (
            "condition c on rush { true {}  false {}  else {} }",
            "the other arms leave no value for this `else`",
        ),
        (
            f"""condition a on method {{ else {{}} }}
            condition b on depth > 50 m {{ false {{}}  true {{
              condition c on depth < 9 m {{ true {{ activity x {WORK} }}  false {{}} }} }} }}""",
            "`depth < 9 m` is never `true` here",
        ),
        (
            "move take: quay -> deck  condition c on deck.empty { true -> take  false {} }",
            "`deck.empty` is never `true` here",
        ),
        (
            "activity x at port takes if lifts >= 0 then 1 h else 2 h",
            "this is always true, so `else` is never taken",
        ),
    ],
)
def test_dead_arms(flow, message, warnings):
    assert warnings("dead-arm", operation(flow)) == [message]


@pytest.mark.parametrize(
    ("flow", "message"),
    [
        (f"activity a {WORK}", "with 1 item, the flow ends with an item still at `quay`"),
        ("move take: quay -> done", "with 2 items, the flow ends with an item still at `quay`"),
        (
            """move load: quay -> deck
            condition loaded on deck.full or quay.empty { false -> load  true {} }
            move unload: deck -> site
            condition laid on deck.empty { false -> unload  true {} }""",
            "with 2 items and room for 1 on deck, the flow ends with an item still at `quay`",
        ),
        (
            f"""move take: quay -> deck
            condition how on method {{ float {{}}  else {{ move drop: deck -> site }} }}  {NEXT}""",
            "with 1 item, if `how` takes the arm `float`, "
            "the flow ends with an item still on `deck`",
        ),
    ],
)
def test_items_left(flow, message, warnings):
    assert warnings("items-left", operation(flow)) == [message]


def test_a_move_from_the_wrong_place(warnings):
    assert warnings("empty-place", operation(f"move take: deck -> site  {NEXT}")) == [
        "with 1 item, `take` finds nothing in `deck`"
    ]


def test_item_read_through_a_let(warnings):
    text = operation(
        "activity rig at port takes rigging  move take: quay -> done",
        "let rigging = item.mass / 1 t/h",
    )
    assert warnings("item-before-move", text) == [
        "`rig` reads `item`, but can be reached before any `move`"
    ]
