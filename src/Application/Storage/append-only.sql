-- Runs after Marten has made its tables. Every statement must be safe to run again.
create or replace function audit.refuse_change() returns trigger language plpgsql as $$
begin
  raise exception '%.% is append-only', tg_table_schema, tg_table_name;
end $$;

do $$
declare
  guarded regclass;
begin
  foreach guarded in array array['issuant.mt_events', 'audit.leaves', 'audit.nodes', 'audit.issued']::regclass[] loop
    if not exists (select from pg_trigger where tgrelid = guarded and tgname = 'append_only') then
      execute format('create trigger append_only before update or delete or truncate on %s execute function audit.refuse_change()', guarded);
    end if;
  end loop;
end $$;
