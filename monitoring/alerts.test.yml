# promtool test rules monitoring/alerts.test.yml
rule_files: [alerts.yml]
tests:
  - name: A surge fires, on a new deployment too; a payment day and a steady rate do not.
    interval: 1m
    input_series:
      - { series: 'issuant_revocations_total{cause="operator"}', values: 0x2 5000x10 }
      - { series: 'issuant_revocations_total{cause="paid"}', values: 0x2 90000x10 }
      - { series: 'issuant_revocations_total{cause="superseded"}', values: 0+50x1500 }
    promql_expr_test:
      - expr: ALERTS{alertstate="firing", cause=~"operator|paid"}
        eval_time: 5m
        exp_samples:
          - { labels: 'ALERTS{alertname="IssuantRevocationSurge", alertstate="firing", cause="operator", severity="critical"}', value: 1 }
      - { expr: ALERTS, eval_time: 25h, exp_samples: [] }

  - name: A long queue is stuck only if nothing leaves it.
    interval: 1m
    input_series:
      - { series: 'issuant_outbox_depth{queue="sms"}', values: 900000-60x40 }
      - { series: 'issuant_deliveries_total{channel="sms", state="sent"}', values: 0+60x40 }
      - { series: 'issuant_outbox_depth{queue="email"}', values: 7x40 }
      - { series: 'issuant_deliveries_total{channel="email", state="sent"}', values: 0x40 }
    promql_expr_test:
      - expr: ALERTS
        eval_time: 30m
        exp_samples:
          - { labels: 'ALERTS{alertname="IssuantDeliveriesStuck", alertstate="firing", channel="email", queue="email", severity="warning"}', value: 1 }

  - name: A registry is behind once its lag is ten minutes over its poll interval.
    interval: 1m
    input_series:
      - { series: issuant_registry_lag_seconds, values: 0+60x90 }
      - { series: issuant_registry_poll_interval_seconds, values: 1800x90 }
      - { series: issuant_registry_waiting, values: 0x60 250x30 }
    promql_expr_test:
      - { expr: ALERTS, eval_time: 39m, exp_samples: [] }
      - expr: ALERTS{alertstate="firing"}
        eval_time: 50m
        exp_samples:
          - { labels: 'ALERTS{alertname="IssuantRegistryBehind", alertstate="firing", severity="critical"}', value: 1 }
      - expr: ALERTS{alertstate="firing", severity="warning"}
        eval_time: 80m
        exp_samples:
          - { labels: 'ALERTS{alertname="IssuantRegistryWaits", alertstate="firing", severity="warning"}', value: 1 }
