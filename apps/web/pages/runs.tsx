import { useApi } from '../lib/api.js';
import { plural } from '../lib/format.js';
import { address, currentQuery } from '../lib/router.js';
import type { Paged, RunReport } from '../lib/types.js';
import { CheckFile } from '../ui/check-file.js';
import { Filter } from '../ui/filter.js';
import { VerdictLegend } from '../ui/labels.js';
import { Card, Empty, Loaded, Nothing, Page } from '../ui/layout.js';
import { isOpen } from '../ui/progress.js';
import { StartSweep } from '../ui/start-sweep.js';
import { Pager } from '../ui/table.js';
import { RunTable } from '../ui/tables.js';

export function RunsPage() {
  const { state, offset } = currentQuery();
  const runs = useApi<Paged<RunReport>>(address('/api/runs', { state, offset, limit: 25 }), ({ items }) =>
    items.some(isOpen) ? 2000 : 15_000,
  );
  if (runs.data?.total === 0 && !state && !runs.stale) {
    return (
      <Page title="Runs">
        <Empty
          title="No runs yet"
          about="Every sweep is listed here, with each kernel’s verdicts."
          actions={
            <span class="row">
              <CheckFile />
              <StartSweep />
            </span>
          }
        />
      </Page>
    );
  }
  const states = ['running', 'paused', 'cancelled', 'finished'];
  return (
    <Page
      title="Runs"
      actions={[
        <Filter label="State" name="state" value={state} choices={states} all="Any" />,
        <CheckFile />,
        <StartSweep />,
      ]}
    >
      <Loaded from={runs}>
        {(page) => (
          <Card
            title={plural(page.total, 'run')}
            actions={<VerdictLegend totals={page.items.flatMap(({ kernels }) => kernels)} />}
          >
            {page.items.length ? <RunTable runs={page.items} /> : <Nothing>No run matches.</Nothing>}
            <Pager page={page} />
          </Card>
        )}
      </Loaded>
    </Page>
  );
}
