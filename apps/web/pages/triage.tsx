import { change, useApi, useChanges } from '../lib/api.js';
import { caseAddress, runAddress } from '../lib/router.js';
import type { AcceptanceReport, PinReport } from '../lib/types.js';
import { Linked } from '../ui/accept.js';
import { Dialog, openDialog } from '../ui/dialog.js';
import { Kernel, VerdictLabel } from '../ui/labels.js';
import { Card, Loaded, Nothing, Page } from '../ui/layout.js';
import { PinControls } from '../ui/pin.js';
import { Table } from '../ui/table.js';
import { When } from '../ui/tables.js';

const WithdrawDialog = ({ kernel, target, reason }: AcceptanceReport) => (
  <Dialog
    title={`Withdraw ${target}?`}
    verb="Withdraw"
    onSubmit={() => change('/api/accepted/withdraw', { kernel, targets: [target] })}
  >
    <p class="wrap">
      It will count against <strong>{kernel}</strong> again, and its reason will be lost: <Linked text={reason} />
    </p>
  </Dialog>
);

function Target({ target, caseName, runId, runKernel }: AcceptanceReport) {
  if (runId === null) return <>{target}</>;
  if (caseName !== null) return <a href={caseAddress(target, { run: runId })}>{caseName}</a>;
  return (
    <>
      <a href={runAddress(runId, { kernel: runKernel, signature: target })}>{target}</a> <span class="tag">group</span>
    </>
  );
}

function Acceptances({ rows }: { rows: AcceptanceReport[] }) {
  if (rows.length === 0)
    return <Nothing>No failure is accepted. Accept a group under Failures, or a case on its page.</Nothing>;
  return (
    <Table
      wide
      rows={rows}
      columns={[
        { title: 'Case or group', style: 'prose', cell: (row) => <Target {...row} /> },
        { title: 'Kernel', cell: ({ kernel }) => <Kernel name={kernel} /> },
        { title: 'Reason', style: 'prose', cell: ({ reason }) => <Linked text={reason} /> },
        { title: 'Since', style: 'number', cell: ({ acceptedAt }) => <When time={acceptedAt} /> },
        {
          title: '',
          style: 'number',
          cell: (row) => <button onClick={() => openDialog(<WithdrawDialog {...row} />)}>Withdraw</button>,
        },
      ]}
    />
  );
}

function FailedBy({ failed }: PinReport) {
  if (failed.length === 0) return <span class="muted nowrap">none on this farm</span>;
  return (
    <div class="stack tight">
      {failed.map(({ kernel, verdict, runId }) => (
        <span key={kernel} class="row">
          <Kernel name={kernel} />
          {verdict && (
            <span class="label muted small">
              <VerdictLabel verdict={verdict} /> in run {runId}
            </span>
          )}
        </span>
      ))}
    </div>
  );
}

const Pins = ({ rows }: { rows: PinReport[] }) => (
  <Table
    wide
    rows={rows}
    columns={[
      {
        title: 'Case',
        style: 'prose',
        cell: ({ id, name }) => (
          <a class="clamp" href={caseAddress(id)}>
            {name}
          </a>
        ),
      },
      { title: 'Note', style: 'prose', cell: ({ note }) => <Linked text={note ?? ''} /> },
      { title: 'Failed by', cell: (pin) => <FailedBy {...pin} /> },
      { title: '', style: 'number', cell: (pin) => <PinControls id={pin.id} pin={pin} /> },
    ]}
  />
);

export function TriagePage() {
  const changes = useChanges();
  const accepted = useApi<AcceptanceReport[]>('/api/accepted', undefined, changes);
  const pins = useApi<PinReport[]>('/api/pins', undefined, changes);
  return (
    <Page title="Triage" about="What is known to fail, and what must never fail again.">
      <Card title="Accepted failures" about="They are still run and counted, and turn no night red.">
        <Loaded from={accepted}>{(rows) => <Acceptances rows={rows} />}</Loaded>
      </Card>
      <Card title="Pinned cases" about="Every night runs these.">
        <Loaded from={pins}>{(rows) => <Pins rows={rows} />}</Loaded>
      </Card>
    </Page>
  );
}
