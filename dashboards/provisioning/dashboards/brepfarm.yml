apiVersion: 1

providers:
  - name: brepfarm
    folder: brepfarm
    type: file
    options:
      path: /etc/brepfarm/dashboards
