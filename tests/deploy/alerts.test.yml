# Run by test_prometheus.py, or: promtool test rules tests/deploy/alerts.test.yml
# In each test line A has the fault, and the other lines come near it without having it.
rule_files: [../../deploy/prometheus/alerts.yml]
evaluation_interval: 1m

tests:
  - name: an agent that is gone or stuck, but not one that restarts
    interval: 1m
    input_series:
      - {series: 'up{job="panelline", line="A"}', values: 1 0x9}
      - {series: 'up{job="panelline", line="B"}', values: 1 1 1 0 1x6}
      - {series: 'up{job="another"}', values: 0x10}
      - {series: 'panelline_healthy{line="C"}', values: 1x5 0x4}
    alert_rule_test:
      - eval_time: 3m
        alertname: PanellineAgentDown
        exp_alerts:
          - &gone
            exp_labels: {severity: critical, job: panelline, line: A}
            exp_annotations: {summary: "Line A: the agent is down or stuck."}
      - eval_time: 8m
        alertname: PanellineAgentDown
        exp_alerts:
          - *gone
          - exp_labels: {severity: critical, line: C}
            exp_annotations: {summary: "Line C: the agent is down or stuck."}

  - name: a lost broker, but not a reconnection
    interval: 1m
    input_series:
      - {series: 'panelline_broker_connected{line="A"}', values: 1 0 0 0}
      - {series: 'panelline_broker_connected{line="B"}', values: 1 1 0 1}
    alert_rule_test:
      - eval_time: 2m
        alertname: PanellineBrokerLost
        exp_alerts:
          - exp_labels: {severity: critical, line: A}
            exp_annotations: {summary: "Line A: the agent has lost the broker."}

  - name: a topic that the broker does not take, but not one refused for a moment
    interval: 1m
    input_series:
      - {series: 'panelline_output_blocked{line="A", topic="next"}', values: 0 1 1 1}
      - {series: 'panelline_output_blocked{line="A", topic="plan"}', values: 0 0 0 0}
      - {series: 'panelline_output_blocked{line="B", topic="next"}', values: 0 0 1 0}
    alert_rule_test:
      - eval_time: 2m
        alertname: PanellineOutputBlocked
        exp_alerts:
          - exp_labels: {severity: critical, line: A, topic: next}
            exp_annotations: {summary: "Line A: the broker does not take next. /healthz says why."}

  - name: a plan that stays cut, but not a reply or a passing peak
    interval: 1m
    input_series:
      - {series: 'panelline_output_cut{line="A", topic="plan"}', values: 1x7}
      - {series: 'panelline_output_cut{line="B", topic="replies"}', values: 1x7}
      - {series: 'panelline_output_cut{line="B", topic="state"}', values: 1 1 1 0 1 1 1 1}
    alert_rule_test:
      - eval_time: 6m
        alertname: PanellineOutputCut
        exp_alerts:
          - exp_labels: {severity: warning, line: A, topic: plan}
            exp_annotations: {summary: "Line A: plan is cut short to fit the broker's size limit."}

  - name: a silent station that owes news, in working time only
    interval: 1m
    input_series:
      - {series: 'panelline_working_time{line="A"}', values: 1x20 0x5}
      - {series: 'panelline_waiting_blocks{line="A"}', values: 3x25}
      - {series: 'panelline_station_silence_working_seconds{line="A", station="1"}', values: 30000x25}
      - {series: 'panelline_station_state{line="A", station="1", state="idle"}', values: 1x25}
      - {series: 'panelline_station_silence_working_seconds{line="A", station="2"}', values: 30000x25}
      - {series: 'panelline_station_state{line="A", station="2", state="working"}', values: 1x25}
      # Down, idle further on, and heard lately.
      - {series: 'panelline_station_silence_working_seconds{line="A", station="3"}', values: 30000x25}
      - {series: 'panelline_station_state{line="A", station="3", state="working"}', values: 0x25}
      - {series: 'panelline_station_state{line="A", station="3", state="down"}', values: 1x25}
      - {series: 'panelline_station_silence_working_seconds{line="A", station="4"}', values: 30000x25}
      - {series: 'panelline_station_state{line="A", station="4", state="idle"}', values: 1x25}
      - {series: 'panelline_station_silence_working_seconds{line="A", station="5"}', values: 28000x25}
      - {series: 'panelline_station_state{line="A", station="5", state="working"}', values: 1x25}
      # No work to do.
      - {series: 'panelline_working_time{line="B"}', values: 1x25}
      - {series: 'panelline_waiting_blocks{line="B"}', values: 0x25}
      - {series: 'panelline_station_silence_working_seconds{line="B", station="1"}', values: 30000x25}
      - {series: 'panelline_station_state{line="B", station="1", state="idle"}', values: 1x25}
    alert_rule_test:
      - eval_time: 16m
        alertname: PanellineStationSilent
        exp_alerts:
          - exp_labels: {severity: warning, line: A, station: "1"}
            exp_annotations: {summary: "Line A: station 1 has been silent for over 8 working hours."}
          - exp_labels: {severity: warning, line: A, station: "2"}
            exp_annotations: {summary: "Line A: station 2 has been silent for over 8 working hours."}
      - {eval_time: 22m, alertname: PanellineStationSilent, exp_alerts: []}

  - name: an order that has waited a shift, but not one that has waited a night
    interval: 1m
    input_series:
      - {series: 'panelline_oldest_pending_order_age_working_seconds{line="A"}', values: 28700+60x3}
      - {series: 'panelline_oldest_pending_order_age_working_seconds{line="B"}', values: 3600x3}
      - {series: 'panelline_oldest_pending_order_age_seconds{line="B"}', values: 60000x3}
    alert_rule_test:
      - {eval_time: 1m, alertname: PanellineOrderPendingTooLong, exp_alerts: []}
      - eval_time: 2m
        alertname: PanellineOrderPendingTooLong
        exp_alerts:
          - exp_labels: {severity: warning, line: A}
            exp_annotations: {summary: "Line A: an order has waited over 8 working hours for its reschedule."}

  - name: a late urgent block, also through a later hold, but not one that awaits its reschedule
    interval: 1m
    input_series:
      - {series: 'panelline_late_blocks{line="A", urgent="true"}', values: 2x15}
      - {series: 'panelline_late_blocks{line="A", urgent="false"}', values: 9x15}
      - {series: 'panelline_hold{line="A"}', values: 0x8 1x6}
      - {series: 'panelline_late_blocks{line="B", urgent="true"}', values: 1x15}
      - {series: 'panelline_hold{line="B"}', values: 1x15}
    alert_rule_test:
      - eval_time: 6m
        alertname: PanellineUrgentBlockLate
        exp_alerts: &late
          - exp_labels: {severity: warning, line: A, urgent: "true"}
            exp_annotations: {summary: "Line A: urgent blocks at risk of being late: 2."}
      - {eval_time: 14m, alertname: PanellineUrgentBlockLate, exp_alerts: *late}

  - name: an urgent block goes by its chance, whatever the estimates say, and other blocks raise nothing
    interval: 1m
    input_series:
      - {series: 'panelline_at_risk_blocks{line="A", urgent="true"}', values: 1x9}
      - {series: 'panelline_late_blocks{line="A", urgent="true"}', values: 0x9}
      - {series: 'panelline_hold{line="A"}', values: 0x9}
      - {series: 'panelline_at_risk_blocks{line="B", urgent="true"}', values: 0x9}
      - {series: 'panelline_at_risk_blocks{line="B", urgent="false"}', values: 7x9}
      - {series: 'panelline_late_blocks{line="B", urgent="true"}', values: 1x9}
      - {series: 'panelline_hold{line="B"}', values: 0x9}
    alert_rule_test:
      - {eval_time: 4m, alertname: PanellineUrgentBlockLate, exp_alerts: []}
      - eval_time: 6m
        alertname: PanellineUrgentBlockLate
        exp_alerts:
          - exp_labels: {severity: warning, line: A, urgent: "true"}
            exp_annotations: {summary: "Line A: urgent blocks at risk of being late: 1."}

  - name: a fallback plan, while it is in force and for an hour after it was made
    interval: 1m
    input_series:
      - {series: 'panelline_plan_is_fallback{line="A"}', values: 1x90}
      - {series: 'panelline_plan_is_fallback{line="B"}', values: 0x90}
      - {series: 'panelline_fallback_plans_total{line="B"}', values: 0 0 1x88}
    alert_rule_test:
      - eval_time: 10m
        alertname: PanellineFallbackPlan
        exp_alerts:
          - &in_force
            exp_labels: {severity: warning, line: A}
            exp_annotations: {summary: "Line A: the search failed, and the simple plan was published."}
          - exp_labels: {severity: warning, line: B}
            exp_annotations: {summary: "Line B: the search failed, and the simple plan was published."}
      - {eval_time: 80m, alertname: PanellineFallbackPlan, exp_alerts: [*in_force]}

  - name: the very first rejection, for a quarter of an hour
    interval: 1m
    input_series:
      - {series: 'panelline_messages_total{line="A", kind="order", outcome="rejected"}', values: 0 0 1x28}
      - {series: 'panelline_messages_total{line="B", kind="event", outcome="duplicate"}', values: 0+5x30}
    alert_rule_test:
      - eval_time: 3m
        alertname: PanellineMessagesRejected
        exp_alerts:
          - exp_labels: {severity: warning, line: A, kind: order, outcome: rejected}
            exp_annotations: {summary: "Line A: order messages were rejected. The log says why."}
      - {eval_time: 20m, alertname: PanellineMessagesRejected, exp_alerts: []}

  - name: a possible gap, until the sync
    interval: 1m
    input_series:
      - {series: 'panelline_possible_gap{line="A"}', values: 0 1 1 0}
    alert_rule_test:
      - eval_time: 1m
        alertname: PanellinePossibleGap
        exp_alerts:
          - exp_labels: {severity: warning, line: A}
            exp_annotations: {summary: "Line A: messages may have been lost. Check the line and send sync."}
      - {eval_time: 3m, alertname: PanellinePossibleGap, exp_alerts: []}

  - name: a doubt that lasts, but not one that the next report settles
    interval: 1m
    input_series:
      - {series: 'panelline_doubts{line="A", kind="missing"}', values: 0 1x20 0}
      - {series: 'panelline_doubts{line="A", kind="misread"}', values: 0 1x9 0x11}
    alert_rule_test:
      - eval_time: 17m
        alertname: PanellineDoubt
        exp_alerts:
          - exp_labels: {severity: warning, line: A, kind: missing}
            exp_annotations: {summary: "Line A: a doubt of kind missing. panelline status says how to settle it."}
      - {eval_time: 22m, alertname: PanellineDoubt, exp_alerts: []}

  - name: a dead edge node until its birth, but not one that only restarts
    interval: 30s
    input_series:
      - {series: 'panelline_station_stale{line="A", station="2"}', values: 0 1x8 0x4}
      - {series: 'panelline_station_stale{line="A", station="3"}', values: 0x4 1 0x8}
    alert_rule_test:
      - eval_time: 3m
        alertname: PanellineStationStale
        exp_alerts:
          - exp_labels: {severity: warning, line: A, station: "2"}
            exp_annotations: {summary: "Line A: station 2 is stale. panelline status says why."}
      - {eval_time: 6m, alertname: PanellineStationStale, exp_alerts: []}

  - name: a next block that does not reach the PLC, until it does
    interval: 1m
    input_series:
      - {series: 'panelline_doubts{line="A", kind="not_written"}', values: 0 1 1 1 0}
      - {series: 'panelline_doubts{line="B", kind="missing"}', values: 1x4}
    alert_rule_test:
      - eval_time: 3m
        alertname: PanellineNextNotWritten
        exp_alerts:
          - exp_labels: {severity: critical, line: A, kind: not_written}
            exp_annotations: {summary: "Line A: the PLC does not have the next block. panelline status says why."}
      - {eval_time: 4m, alertname: PanellineNextNotWritten, exp_alerts: []}
