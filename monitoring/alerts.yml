# Prometheus alert rules, for a scrape job named issuant. Fit the counts to the programme's size.
groups:
  - name: issuant
    rules:
      - alert: IssuantNodeDown
        expr: up{job="issuant"} == 0
        for: 2m
        labels: { severity: critical }
        annotations:
          summary: "{{ $labels.instance }} does not answer its scrape."
          description: See that the node runs, and that Prometheus has its Issuant__MetricsKey.

      - alert: IssuantDatabaseAway
        expr: issuant_database_up == 0
        for: 1m
        labels: { severity: critical }
        annotations:
          summary: "{{ $labels.instance }} gets no answer from its database."
          description: Nothing can be issued or revoked. Run issuant doctor on that node.

      - alert: IssuantRevocationSurge
        expr: |
          sum by (cause) (increase(issuant_revocations_total{cause!~"paid|expired"}[10m]))
            > 100 + 5 * (
              sum by (cause) (rate(issuant_revocations_total[1d] offset 10m)) * 600
              or 0 * sum by (cause) (issuant_revocations_total))
        labels: { severity: critical }
        annotations:
          summary: Far more credentials than usual are being revoked as {{ $labels.cause }}.
          description: A revocation is for good. Find the actor in the history; if it is a mistake, cancel the batch or revoke the API key.

      - alert: IssuantSuspensionSurge
        expr: |
          sum(increase(issuant_suspensions_total[10m]))
            > 100 + 5 * (sum(rate(issuant_suspensions_total[1d] offset 10m)) * 600 or vector(0))
        labels: { severity: warning }
        annotations:
          summary: Far more credentials than usual are being suspended.
          description: Look for a bad import, or a mapping that fails on the registry's records.

      - alert: IssuantServerErrors
        expr: |
          sum(rate(http_server_request_duration_seconds_count{job="issuant", http_response_status_code=~"5.."}[5m]))
            > 0.02 * sum(rate(http_server_request_duration_seconds_count{job="issuant"}[5m]))
        for: 5m
        labels: { severity: critical }
        annotations:
          summary: Over 2% of requests fail or are shed.
          description: For 503, look at the database or add a node. For 500, read the log.

      - alert: IssuantRateLimiting
        expr: |
          sum(rate(http_server_request_duration_seconds_count{job="issuant", http_response_status_code="429"}[5m]))
            > 0.05 * sum(rate(http_server_request_duration_seconds_count{job="issuant"}[5m]))
        for: 10m
        labels: { severity: warning }
        annotations:
          summary: Over 5% of requests meet a rate limit.
          description: Unless it is a flood, check Issuant__TrustedProxies, or raise the allowance for a carrier's shared addresses.

      - alert: IssuantSlowIssuance
        expr: |
          histogram_quantile(0.99, sum by (le) (
            rate(http_server_request_duration_seconds_bucket{job="issuant", http_route=~".*/(token|credential)"}[5m]))) > 2
        for: 10m
        labels: { severity: warning }
        annotations:
          summary: One wallet request in a hundred takes over two seconds.
          description: Look at the processors and disks of the database and the nodes.

      - alert: IssuantWrongPins
        expr: sum(increase(issuant_refusals_total{cause="wrong_pin"}[15m])) > 100 + sum(increase(issuant_issuances_total[15m]))
        labels: { severity: warning }
        annotations:
          summary: More PINs are wrong than credentials are collected.
          description: Someone may hold leaked offer links, or the PINs may not be arriving.

      - alert: IssuantAuditLogBehind
        expr: max(issuant_audit_lag_seconds) > 120
        for: 5m
        labels: { severity: critical }
        annotations:
          summary: Events have waited over two minutes for a checkpoint.
          description: End any old transaction in pg_stat_activity. If the log says that it signs no further, suspect tampering.

      - alert: IssuantStatisticsBehind
        expr: max(issuant_projection_lag_seconds) > 600
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: The statistics are over ten minutes old.
          description: They follow the audit log, so look there first.

      - alert: IssuantRegistryBehind
        expr: max(issuant_registry_lag_seconds) > 600 + max(issuant_registry_poll_interval_seconds)
        for: 5m
        labels: { severity: critical }
        annotations:
          summary: The registry has not been read in full for over ten minutes, so a paid entitlement may still be valid.
          description: The console's Registry page, or issuant doctor, gives the cause.

      - alert: IssuantRegistryWaits
        expr: max(issuant_registry_waiting) > 0
        for: 15m
        labels: { severity: warning }
        annotations:
          summary: Offers, deletions or superseded credentials from the registry wait for an operator.
          description: Decide on them on the console's Registry page.

      - alert: IssuantDeliveriesStuck
        expr: |
          label_replace(max by (queue) (issuant_outbox_depth), "channel", "$1", "queue", "(.*)") > 0
            and on (channel) sum by (channel) (increase(issuant_deliveries_total{state="sent"}[15m])) == 0
        for: 15m
        labels: { severity: warning }
        annotations:
          summary: Messages wait to go by {{ $labels.channel }}, and none has gone.
          description: The log gives the provider's status. Messages are given up after three days.

      - alert: IssuantDeliveriesFailing
        expr: |
          sum by (channel) (increase(issuant_deliveries_total{state="failed"}[30m]))
            > 20 + 0.2 * sum by (channel) (increase(issuant_deliveries_total{state="sent"}[30m]))
        labels: { severity: warning }
        annotations:
          summary: Many messages by {{ $labels.channel }} fail for good.
          description: List the failed deliveries for their causes, correct the records or the setting, and resend.
