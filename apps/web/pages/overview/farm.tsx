import { count } from '../../lib/format.js';
import type { FarmStatus } from '../../lib/types.js';
import { KernelLegend } from '../../ui/labels.js';
import { Card, Nothing } from '../../ui/layout.js';
import { Table } from '../../ui/table.js';

export function FarmCards({ status: { backEnd, queues, workers } }: { status: FarmStatus }) {
  return (
    <div class="columns">
      <Card title="Queues" about={`Batches of cases, in BullMQ on ${backEnd}.`}>
        {queues?.length ? (
          <Table
            rows={queues}
            columns={[
              { title: 'Kernels', cell: ({ kernels }) => <KernelLegend kernels={kernels} /> },
              { title: 'Runs', cell: ({ runs }) => runs.join(', ') },
              { title: 'Waiting', style: 'number', cell: ({ waiting }) => count(waiting) },
              { title: 'Under way', style: 'number', cell: ({ active }) => count(active) },
            ]}
          />
        ) : (
          <Nothing>{queues ? 'Nothing is queued.' : <span class="bad">The queue does not answer.</span>}</Nothing>
        )}
      </Card>
      <Card title="Workers" about="Those that have reported in.">
        {workers.length === 0 ? (
          <Nothing>No worker is up.</Nothing>
        ) : (
          <Table
            rows={workers}
            columns={[
              {
                title: 'Node',
                cell: ({ host, pid }) => [
                  <span class="label">
                    <span>{host}</span>
                  </span>,
                  <span class="muted"> · {pid}</span>,
                ],
              },
              { title: 'Busy', style: 'number', cell: ({ busy, slots }) => `${busy} of ${slots}` },
              { title: 'Results', style: 'number', cell: ({ results }) => count(results) },
              { title: 'Memory', style: 'number', cell: ({ rssMb }) => `${count(Math.round(rssMb))} MB` },
            ]}
          />
        )}
      </Card>
    </div>
  );
}
