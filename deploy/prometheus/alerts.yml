groups:
  - name: panelline
    rules:
      - alert: PanellineAgentDown
        expr: up{job="panelline"} == 0 or panelline_healthy == 0
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: "Line {{ $labels.line }}: the agent is down or stuck."

      - alert: PanellineBrokerLost
        expr: panelline_broker_connected == 0
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: "Line {{ $labels.line }}: the agent has lost the broker."

      - alert: PanellineOutputBlocked
        expr: panelline_output_blocked == 1
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: "Line {{ $labels.line }}: the broker does not take {{ $labels.topic }}. /healthz says why."

      # A reply is left out: its sender is told, and it says nothing about the next one.
      - alert: PanellineOutputCut
        expr: panelline_output_cut{topic!="replies"} == 1
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "Line {{ $labels.line }}: {{ $labels.topic }} is cut short to fit the broker's size limit."

      # Only a station that owes news: it holds a block, or it is the first, is empty, and blocks wait.
      # Set the hours above the longest time that a block takes at a station.
      - alert: PanellineStationSilent
        expr: |
          panelline_station_silence_working_seconds > 8 * 3600
          and on (line) panelline_working_time == 1
          and on (line, station) (
            panelline_station_state{state="working"} == 1
            or (panelline_station_state{state="idle", station="1"} == 1 and on (line) panelline_waiting_blocks > 0)
          )
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: "Line {{ $labels.line }}: station {{ $labels.station }} has been silent for over 8 working hours."

      # A Sparkplug node that only restarts or reconnects is back within the minute.
      - alert: PanellineStationStale
        expr: panelline_station_stale == 1
        for: 1m
        labels: {severity: warning}
        annotations:
          summary: "Line {{ $labels.line }}: station {{ $labels.station }} is stale. panelline status says why."

      - alert: PanellineNextNotWritten
        expr: panelline_doubts{kind="not_written"} > 0
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: "Line {{ $labels.line }}: the PLC does not have the next block. panelline status says why."

      # An order waits for station 1 to empty, so set the hours above the longest stay there.
      - alert: PanellineOrderPendingTooLong
        expr: panelline_oldest_pending_order_age_working_seconds > 8 * 3600
        labels: {severity: warning}
        annotations:
          summary: "Line {{ $labels.line }}: an order has waited over 8 working hours for its reschedule."

      # An urgent block is at the end of the queue until its reschedule, so that wait does not start the alert.
      # One that is firing already goes on through a hold. An agent of release 0.1.0 has only late_blocks.
      - alert: PanellineUrgentBlockLate
        expr: |
          (panelline_at_risk_blocks{urgent="true"} or panelline_late_blocks{urgent="true"}) > 0
          and on (line) (panelline_hold == 0 or ALERTS{alertname="PanellineUrgentBlockLate", alertstate="firing"})
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "Line {{ $labels.line }}: urgent blocks at risk of being late: {{ $value }}."

      - alert: PanellineFallbackPlan
        expr: panelline_plan_is_fallback == 1 or increase(panelline_fallback_plans_total[1h]) > 0
        labels: {severity: warning}
        annotations:
          summary: "Line {{ $labels.line }}: the search failed, and the simple plan was published."

      - alert: PanellineMessagesRejected
        expr: increase(panelline_messages_total{outcome="rejected"}[15m]) > 0
        labels: {severity: warning}
        annotations:
          summary: "Line {{ $labels.line }}: {{ $labels.kind }} messages were rejected. The log says why."

      - alert: PanellineDoubt
        expr: panelline_doubts > 0
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: "Line {{ $labels.line }}: a doubt of kind {{ $labels.kind }}. panelline status says how to settle it."

      - alert: PanellinePossibleGap
        expr: panelline_possible_gap == 1
        labels: {severity: warning}
        annotations:
          summary: "Line {{ $labels.line }}: messages may have been lost. Check the line and send sync."
