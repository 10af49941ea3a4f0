import { change, useAction } from '../lib/api.js';
import type { CaseReport } from '../lib/types.js';
import { Linked } from './accept.js';
import { Dialog, openDialog } from './dialog.js';
import { Problem } from './layout.js';

interface PinProps {
  id: string;
  pin: CaseReport['pin'];
  /** The one that fails the case. */
  kernel?: string;
}

function NoteDialog({ id, pin }: PinProps) {
  const save = (form: FormData) => change(`/api/cases/${id}/pin`, { note: String(form.get('note')).trim() });
  return (
    <Dialog title="Why is it pinned?" verb="Save" fields={{ note: 'Note' }} onSubmit={save}>
      <label class="field">
        <span>Note</span>
        <input name="note" defaultValue={pin?.note} maxLength={2000} autofocus />
      </label>
    </Dialog>
  );
}

const UnpinDialog = ({ id, pin }: PinProps) => (
  <Dialog title="Unpin this case?" verb="Unpin" dismissal="Keep it" onSubmit={() => change(`/api/cases/${id}/unpin`)}>
    <p>Nights will no longer run it.{pin?.note && [' Its note will be lost: ', <Linked text={pin.note} />]}</p>
  </Dialog>
);

export function PinControls(props: PinProps) {
  const { id, pin, kernel } = props;
  const pinning = useAction();
  if (pin?.inCorpus) return <span class="tag">pinned in the corpus</span>;
  return (
    <span class="row end">
      <Problem error={pinning.error} />
      {pin && (
        <button onClick={() => openDialog(<NoteDialog {...props} />)}>{pin.note ? 'Edit note' : 'Add a note'}</button>
      )}
      <button
        aria-pressed={pin !== undefined}
        title={pin ? 'Every night runs this case. Choose to unpin it.' : 'Run this case every night'}
        disabled={pinning.busy}
        onClick={() =>
          pin ? openDialog(<UnpinDialog {...props} />) : pinning.run(() => change(`/api/cases/${id}/pin`, { kernel }))
        }
      >
        {pin ? 'Pinned' : 'Pin'}
      </button>
    </span>
  );
}
