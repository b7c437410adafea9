from agent.mqtt import silence


def test_only_a_filter_that_never_brought_anything_is_named_and_only_once(monkeypatch, log):
    monkeypatch.setattr(silence, "log", log)
    monkeypatch.setattr(silence, "SILENT_SECONDS", 0)
    watch = silence.SilenceWatch(["plc/#", "panelline/A/stations/+/events"])
    watch.hear(["plc/1/block", "panelline/A/orders/plan"])
    watch.hear([])
    assert [call.kwargs["topic"] for call in log.calls] == ["panelline/A/stations/+/events"]
