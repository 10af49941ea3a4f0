import { currentQuery, refined } from '../../lib/router.js';
import type { CaseReport } from '../../lib/types.js';
import { Card } from '../../ui/layout.js';

function Branch({ report, index }: { report: CaseReport; index: number }) {
  const { title, details, children, hidden } = report.tree[index];
  const isChosen = Number(currentQuery().node ?? 0) === index;
  return (
    <li>
      <a
        href={refined({ node: index || null })}
        aria-current={isChosen ? 'true' : undefined}
        onClick={() => scrollTo({ top: 0, behavior: 'smooth' })}
      >
        <strong class="wrap">{title}</strong>
        {details.map((line) => (
          <small>{line}</small>
        ))}
      </a>
      {children.length + hidden > 0 && (
        <ul>
          {children.map((child) => (
            <Branch key={child} report={report} index={child} />
          ))}
          {hidden > 0 && <li class="leaf muted small">{hidden} more in the case file</li>}
        </ul>
      )}
    </li>
  );
}

export const Tree = ({ report }: { report: CaseReport }) => (
  <Card title="CSG tree" about="Choose a step to see its operands.">
    <ul class="tree">
      <Branch report={report} index={0} />
    </ul>
  </Card>
);
