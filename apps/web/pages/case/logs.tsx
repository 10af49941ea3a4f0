import type { LogReport } from '../../../../jobs/store/reports/logs.js';
import { useApi } from '../../lib/api.js';
import { address } from '../../lib/router.js';
import { Kernel } from '../../ui/labels.js';
import { Card, Facts, Problem } from '../../ui/layout.js';

function Log({ kernel, signal, headline, stack, survived, log }: LogReport) {
  const title = !headline ? 'Standard error' : survived ? 'Warning' : 'Crash';
  const frames = <code>{stack.join(' ← ')}</code>;
  const facts: Parameters<typeof Facts>[0]['facts'] = [];
  if (signal) facts.push(['signal', signal]);
  if (stack.length > 0) facts.push(['top of the stack', frames]);
  return (
    <Card title={title} about={headline && <span class="wrap">{headline}</span>} actions={<Kernel name={kernel} />}>
      <div class="stack tight">
        {facts.length > 0 && <Facts facts={facts} />}
        <pre tabIndex={0}>{log}</pre>
      </div>
    </Card>
  );
}

/** What each kernel wrote as it failed the case, or as a sanitizer warned. */
export function Logs({ id, run }: { id: string; run: number }) {
  const { data = [], error } = useApi<LogReport[]>(address(`/api/cases/${id}/logs`, { run }));
  return (
    <>
      <Problem error={error} />
      {data.map((each) => (
        <Log key={each.kernel} {...each} />
      ))}
    </>
  );
}
