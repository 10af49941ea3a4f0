import { useApi } from '../lib/api.js';
import { brief, count, plural } from '../lib/format.js';
import { address, caseAddress, currentQuery, runAddress } from '../lib/router.js';
import type { GroupChange, GroupReport, NewsReport, Paged, RunChoice } from '../lib/types.js';
import { GroupHistory } from '../plots/history.js';
import { Filter } from '../ui/filter.js';
import { Kernel, VerdictLabel } from '../ui/labels.js';
import { Card, Empty, Loaded, Page } from '../ui/layout.js';
import { runOptions, WithRuns } from '../ui/run-choice.js';
import { Pager, Table, type Column } from '../ui/table.js';
import { When } from '../ui/tables.js';
import { ChangeTag } from './overview/news.js';

type Group = GroupReport | GroupChange;

function groupColumns(runOf: (group: Group) => string | number, changes: readonly GroupChange[]): Column<Group>[] {
  const describe = (group: Group) => {
    const change = changes.find(({ kernel, signature }) => kernel === group.kernel && signature === group.signature);
    return (
      <>
        <span class="row">
          <a href={caseAddress(group.exampleCaseId, { run: runOf(group) })}>{group.signature}</a>
          {change && <ChangeTag change={change.change} />}
          {'accepted' in group && group.accepted !== null && (
            <span class="tag" title={group.accepted}>
              accepted
            </span>
          )}
        </span>
        <span class="clamp one muted small">{brief(group.exampleReason)}</span>
      </>
    );
  };
  return [
    { title: 'Check and contact', style: 'prose', cell: describe },
    { title: 'Kernel', cell: ({ kernel }) => <Kernel name={kernel} /> },
    { title: 'Verdict', cell: ({ verdict }) => <VerdictLabel verdict={verdict} /> },
    {
      title: 'Cases',
      style: 'number',
      cell: (group) => (
        <a href={runAddress(runOf(group), { kernel: group.kernel, signature: group.signature })}>
          {count(group.failures)}
        </a>
      ),
    },
  ];
}

function Failures({ runs, run }: { runs: RunChoice[]; run: string }) {
  const { kernel, family, offset } = currentQuery();
  const path = `/api/runs/${encodeURIComponent(run)}`;
  const groups = useApi<Paged<GroupReport>>(address(`${path}/failures`, { kernel, family, offset, limit: 25 }));
  const changes = useApi<NewsReport>(`${path}/news`).data?.changes ?? [];
  const fixed = changes.filter((group) => group.change === 'fixed' && group.kernel === (kernel ?? group.kernel));
  const chosen = runs.find(({ id }) => String(id) === run);
  return (
    <Page
      title="Failures"
      about="Grouped by kernel, the check that failed and the kind of contact."
      actions={
        <>
          <Filter label="Run" name="run" value={run} choices={runOptions(runs)} />
          <Filter label="Kernel" name="kernel" value={kernel} choices={chosen?.kernels ?? []} all="All" />
          <Filter label="Family" name="family" value={family} choices={chosen?.families ?? []} all="All" />
        </>
      }
    >
      <Loaded from={groups}>
        {(page) =>
          page.total === 0 ? (
            <Empty
              title="Nothing failed"
              about={
                kernel || family
                  ? 'No failure in this run matches the filters.'
                  : 'No kernel has a failure in this run. Try more cases, or another seed.'
              }
            />
          ) : (
            <Card title={plural(page.total, 'group')} about="Each name opens the group’s smallest case.">
              <Table<GroupReport>
                wide
                rows={page.items}
                columns={[
                  ...groupColumns(() => run, changes),
                  { title: 'Last runs', style: 'number', cell: (group) => <GroupHistory group={group} /> },
                  { title: 'First seen', style: 'number', cell: (group) => <When time={group.firstSeen} /> },
                  { title: 'Last seen', style: 'number', cell: (group) => <When time={group.lastSeen} /> },
                ]}
              />
              <Pager page={page} />
            </Card>
          )
        }
      </Loaded>
      {fixed.length > 0 && !family && (
        <Card title="Fixed" about="In the kernel’s previous run, and not in this one.">
          <Table
            wide
            rows={fixed}
            columns={groupColumns((group) => ('seenInRunId' in group ? group.seenInRunId : run), [])}
          />
        </Card>
      )}
    </Page>
  );
}

export const FailuresPage = () => (
  <WithRuns
    title="Failures"
    promise="After a sweep, thousands of failures become a screenful of groups here, each with its history."
  >
    {(runs, run) => <Failures runs={runs} run={run} />}
  </WithRuns>
);
