import { brief, count, plural } from '../lib/format.js';
import { address, caseAddress, currentQuery, runAddress } from '../lib/router.js';
import type { GroupChange, NewsReport, Paged, RunChoice, RunDetail, TriagedGroup } from '../lib/types.js';
import { GroupHistory } from '../plots/history.js';
import { AcceptButton, Accepted } from '../ui/accept.js';
import { Filter } from '../ui/filter.js';
import { ChangeTag, Kernel, StagedVerdict } from '../ui/labels.js';
import { Card, Empty, Loaded, Page } from '../ui/layout.js';
import { isOpen } from '../ui/progress.js';
import { findRun, isWhole, RunFilter, Shortfall, useOfRun, useRun, WithRuns } from '../ui/run-choice.js';
import { Pager, Table, type Column } from '../ui/table.js';
import { When } from '../ui/tables.js';

type Group = TriagedGroup | GroupChange;

function groupColumns(runOf: (group: Group) => string | number, changes: readonly GroupChange[]): Column<Group>[] {
  const describe = (group: Group) => {
    const change = changes.find(({ kernel, signature }) => kernel === group.kernel && signature === group.signature);
    return (
      <>
        <span class="row">
          <a href={caseAddress(group.exampleCaseId, { run: runOf(group) })}>{group.signature}</a>
          {change && <ChangeTag change={change.change} />}
          {'regressions' in group && group.regressions > 0 && (
            <span class="tag bad">{plural(group.regressions, 'regression')}</span>
          )}
        </span>
        <span class="clamp one muted small">{brief(group.exampleReason)}</span>
        {'reasons' in group &&
          group.reasons.slice(0, 3).map((reason) => <Accepted reason={reason} part={group.news > 0} />)}
      </>
    );
  };
  return [
    { title: 'Check and contact', style: 'prose', cell: describe },
    { title: 'Kernel', cell: ({ kernel }) => <Kernel name={kernel} /> },
    { title: 'Verdict', cell: (group) => <StagedVerdict {...group} /> },
    {
      title: 'Cases',
      style: 'number',
      cell: (group) => (
        <a
          href={runAddress(runOf(group), {
            kernel: group.kernel,
            signature: group.signature,
            family: currentQuery().family,
          })}
        >
          {count(group.failures)}
        </a>
      ),
    },
  ];
}

/** A run says that nothing failed only when it ran all that it planned, and a kernel answered. */
function NoGroups({ run }: { run: RunDetail }) {
  const { kernel, family } = currentQuery();
  const judged = run.families
    .filter((totals) => totals.kernel === (kernel ?? totals.kernel) && totals.family === (family ?? totals.family))
    .reduce((sum, totals) => sum + totals.judged, 0);
  const matching = kernel || family ? ' that match the filters' : '';
  if (judged === 0)
    return (
      <Empty title="Nothing was judged" about={`This run has no results${matching}, other than unsupported ones.`} />
    );
  const title = isWhole(run) ? 'Nothing failed' : `No failure ${isOpen(run) ? 'so far' : 'in the part that ran'}`;
  return <Empty title={title} about={`Of ${plural(judged, 'result')}${matching}, none is a failure.`} />;
}

function Failures({ runs, run }: { runs: RunChoice[]; run: string }) {
  const { kernel, family, offset } = currentQuery();
  const path = `/api/runs/${encodeURIComponent(run)}`;
  const detail = useRun<RunDetail>(run).data;
  const groups = useOfRun<Paged<TriagedGroup>>(
    address(`${path}/failures`, { kernel, family, offset, limit: 25 }),
    detail,
  );
  const news = useOfRun<NewsReport>(`${path}/news`, detail);
  const changes = news.stale ? [] : (news.data?.changes ?? []);
  const fixed = changes.filter((group) => group.change === 'fixed' && group.kernel === (kernel ?? group.kernel));
  const chosen = findRun(runs, run);
  return (
    <Page
      title="Failures"
      about="Grouped by kernel, the check that failed and the kind of contact."
      actions={
        <>
          <RunFilter runs={runs} run={run} />
          <Filter label="Kernel" name="kernel" value={kernel} choices={chosen?.kernels ?? []} all="All" />
          <Filter label="Family" name="family" value={family} choices={chosen?.families ?? []} all="All" />
        </>
      }
    >
      <Shortfall run={detail} />
      <Loaded from={groups}>
        {(page) =>
          page.total === 0 ? (
            detail && <NoGroups run={detail} />
          ) : (
            <Card title={plural(page.total, 'group')} about="Each name opens the group’s smallest case.">
              <Table<TriagedGroup>
                wide
                rows={page.items}
                columns={[
                  ...groupColumns(() => run, changes),
                  { title: 'Last runs', style: 'number', cell: (group) => <GroupHistory group={group} /> },
                  { title: 'First seen', style: 'number', cell: (group) => <When time={group.firstSeen} /> },
                  { title: 'Last seen', style: 'number', cell: (group) => <When time={group.lastSeen} /> },
                  {
                    title: '',
                    style: 'number',
                    cell: (group) =>
                      group.news > 0 && (
                        <AcceptButton
                          kernel={group.kernel}
                          target={group.signature}
                          group={{ run: Number(run), regressions: group.regressions }}
                        />
                      ),
                  },
                ]}
              />
              <Pager page={page} />
            </Card>
          )
        }
      </Loaded>
      {fixed.length > 0 && !family && detail && !isOpen(detail) && (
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
