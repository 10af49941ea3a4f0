-- Lets Grafana's role log in with the password in BREPFARM_READER_PASSWORD. Run it with psql 15 or later, before the
-- farm first starts or at any time after. The farm's migrations grant the role its views.
\getenv password BREPFARM_READER_PASSWORD

SELECT 'CREATE ROLE brepfarm_reader' WHERE NOT EXISTS (SELECT FROM pg_roles WHERE rolname = 'brepfarm_reader') \gexec

ALTER ROLE brepfarm_reader LOGIN PASSWORD :'password';
ALTER ROLE brepfarm_reader SET default_transaction_read_only = on;
ALTER ROLE brepfarm_reader SET statement_timeout = '30s';
