from tests.support.messages import block


def test_a_plan_says_what_moved_what_is_late_and_what_cannot_be_on_time(rig):
    rig.order_plan(block("A", due=35))
    rig.order_urgent(block("U", due=25))
    explanation = rig.plan["explanation"]
    assert explanation["added"] == ["U"]
    assert explanation["moved"] == [{"id": "A", "places": 1, "minutes": 10}]
    assert explanation["late"] == [
        {"id": "U", "urgent": True, "minutes": 5},  # done at 30
        {"id": "A", "urgent": False, "minutes": 5},  # done at 40
    ]
    assert explanation["late_even_if_first"] == [{"id": "U", "urgent": True, "minutes": 5}]
    assert explanation["summary"].startswith("Made for an urgent order: 1 added, 1 moved, 2 forecast late.")
    assert [(each["moved_by"], each["late"]) for each in rig.plan["blocks"]] == [(0, True), (10, True)]


def test_a_plan_says_what_it_gains_over_the_simple_plan(rig):
    rig.order_plan(block("quick", (1, 50, 1)))
    rig.order_urgent(block("slow", (50, 1, 1), due=900))
    assert rig.plan["sequence"] == ["quick", "slow"]
    assert rig.plan["explanation"]["gain_over_simple_plan"] == {"makespan": 102 - 53, "aicd": 0, "aiss": 1}
    assert [each["name"] for each in rig.plan["alternatives"]] == ["fastest", "most_punctual", "least_change"]
