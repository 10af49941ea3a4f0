apiVersion: 1

datasources:
  - name: brepfarm
    uid: brepfarm
    type: grafana-postgresql-datasource
    url: $BREPFARM_DATABASE_HOST
    user: brepfarm_reader
    isDefault: true
    jsonData:
      database: $BREPFARM_DATABASE_NAME
      sslmode: disable
      postgresVersion: 1500
      maxOpenConns: 4
    secureJsonData:
      password: $BREPFARM_READER_PASSWORD
