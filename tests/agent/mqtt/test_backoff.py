"""The pause before connecting again."""

from agent.mqtt.backoff import Backoff


def test_the_pause_doubles_up_to_five_seconds_and_only_a_steady_connection_resets_it():
    backoff = Backoff()
    for longest in (0.1, 0.2, 0.4, 0.8, 1.6, 3.2, 5, 5):
        assert longest / 2 <= backoff.next_pause() <= longest
    backoff.connection_ended(seconds=1)
    assert backoff.next_pause() >= 2.5
    backoff.connection_ended(seconds=60)
    assert backoff.next_pause() <= 0.1


def test_three_quick_drops_in_a_row_are_suspicious_unless_the_broker_was_down_between_them():
    taken_over, restarted = Backoff(), Backoff()
    for _ in range(3):
        assert not taken_over.keeps_being_dropped
        taken_over.connection_ended(seconds=1)
        restarted.attempt_failed()
        restarted.connection_ended(seconds=1)
    assert taken_over.keeps_being_dropped
    assert not restarted.keeps_being_dropped
