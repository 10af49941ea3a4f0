import { change } from '../lib/api.js';
import { caseAddress } from '../lib/router.js';
import type { ResultReport } from '../lib/types.js';
import { Dialog, openDialog } from './dialog.js';

/** A web address, less the punctuation of the sentence round it. */
const LINK = /(https?:\/\/(?:[^\s<>"()]|\([^\s<>"()]*\))*(?:[^\s<>"().,;:!?'\]]|\([^\s<>"()]*\)))/i;

/** Someone's text, in which web addresses are links and all else stays text. */
export const Linked = ({ text }: { text: string }) => (
  <span class="wrap">
    {text.split(LINK).map((piece, index) =>
      index % 2 ? (
        <a href={piece} target="_blank" rel="noreferrer">
          {piece}
        </a>
      ) : (
        piece
      ),
    )}
  </span>
);

export const Accepted = ({ reason, part }: { reason: string; part?: boolean }) => (
  <p class="small">
    <span class="tag">{part ? 'partly accepted' : 'accepted'}</span> <Linked text={reason} />
  </p>
);

/** What is known of a result that did not pass. */
export function Standing({ caseId, accepted, regressedFrom, flaky }: ResultReport) {
  if (accepted !== null) return <Accepted reason={accepted} />;
  if (flaky) return <span class="tag">flaky</span>;
  return regressedFrom === null ? null : (
    <p class="small">
      <span class="tag bad">regression</span> since{' '}
      <a href={caseAddress(caseId, { run: regressedFrom })}>run {regressedFrom}</a>
    </p>
  );
}

interface AcceptProps {
  kernel: string;
  /** A case's id, or with `group` a signature. */
  target: string;
  group?: { run: number; regressions: number };
}

function AcceptDialog({ kernel, target, group }: AcceptProps) {
  const accept = (form: FormData) =>
    change('/api/accepted', {
      kernel,
      targets: [target],
      reason: String(form.get('reason')).trim(),
      regressionsOf: form.has('regressions') ? group?.run : undefined,
    });
  return (
    <Dialog
      title={`Accept ${group ? target : 'this case'}`}
      verb="Accept"
      fields={{ reason: 'Reason' }}
      onSubmit={accept}
    >
      <p class="wrap">
        {group ? 'The failures of this group, in every family,' : `The case ${target}`} will no longer count against{' '}
        <strong>{kernel}</strong> in nights, sweeps or the overview. The Triage page can withdraw that.
      </p>
      <label class="field">
        <span>Reason</span>
        <input
          name="reason"
          placeholder="Why, or a link to the bug"
          required
          pattern=".*\S.*"
          maxLength={2000}
          autofocus
        />
      </label>
      {group && group.regressions > 0 && (
        <label class="choice">
          <input type="checkbox" name="regressions" />
          Also its regressions in run {group.run}. A group alone does not excuse a case that used to pass.
        </label>
      )}
    </Dialog>
  );
}

export const AcceptButton = (props: AcceptProps) => (
  <button onClick={() => openDialog(<AcceptDialog {...props} />)}>Accept</button>
);
