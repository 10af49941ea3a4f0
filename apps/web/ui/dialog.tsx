import type { ComponentChildren, VNode } from 'preact';
import { useEffect, useLayoutEffect, useRef, useState } from 'preact/hooks';
import { RequestError, useAction } from '../lib/api.js';
import { Problem } from './layout.js';

const OPENED = 'dialog-opened';

/** Shows a dialog apart from the page, so that it stays whatever the page redraws. */
export const openDialog = (dialog: VNode | null): void =>
  void dispatchEvent(new CustomEvent(OPENED, { detail: dialog }));

export function DialogHost() {
  const [dialog, setDialog] = useState<VNode | null>(null);
  useEffect(() => {
    const show = (event: Event) => setDialog((event as CustomEvent<VNode | null>).detail);
    addEventListener(OPENED, show);
    return () => removeEventListener(OPENED, show);
  }, []);
  return dialog;
}

interface DialogProps {
  title: string;
  /** What the two buttons say. */
  verb: string;
  dismissal?: string;
  /** The labels of the form's fields, by the names that the server gives them in an error. */
  fields?: Partial<Record<string, string>>;
  disabled?: boolean;
  /** The dialog closes when this succeeds. */
  onSubmit: (form: FormData) => Promise<unknown>;
  children: ComponentChildren;
}

/** An error in the form's own words: "Tolerances: number 2 must be…". */
function labelled(error: Error | undefined, fields: DialogProps['fields']): Error | undefined {
  if (!(error instanceof RequestError)) return error;
  const [name, place] = error.field?.split('.') ?? [];
  const entry = place && error.problem.startsWith('must') ? `entry ${Number(place) + 1} ` : '';
  return fields?.[name] ? new Error(`${fields[name]}: ${entry}${error.problem}.`) : error;
}

/** The second half of a double click on the button that opened the dialog must answer nothing in it. */
const ignoreSecondClick = (event: MouseEvent) => event.detail > 1 && event.preventDefault();

export function Dialog({ title, verb, dismissal = 'Close', fields, disabled, onSubmit, children }: DialogProps) {
  const dialog = useRef<HTMLDialogElement>(null);
  const action = useAction();
  useLayoutEffect(() => dialog.current?.showModal(), []);

  const close = () => dialog.current?.close();
  const submit = (event: SubmitEvent & { currentTarget: HTMLFormElement }) => {
    event.preventDefault();
    const form = new FormData(event.currentTarget);
    action.run(() => onSubmit(form).then(close));
  };
  return (
    <dialog ref={dialog} onClose={() => openDialog(null)} aria-labelledby="dialog-title">
      <form class="stack" onSubmit={submit}>
        <h2 id="dialog-title" class="wrap">
          {title}
        </h2>
        {children}
        <Problem error={labelled(action.error, fields)} />
        <div class="row end">
          <button type="button" onClick={close}>
            {dismissal}
          </button>
          <button class="primary" disabled={action.busy || disabled} onClick={ignoreSecondClick}>
            {verb}
          </button>
        </div>
      </form>
    </dialog>
  );
}
