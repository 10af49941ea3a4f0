import { download, useAction } from '../lib/api.js';
import { Problem } from './layout.js';

/** A link to a file of the API's, which says why if the server refuses it. */
export function Download({ from, children }: { from: string; children: string }) {
  const action = useAction();
  const save = (event: MouseEvent) => {
    event.preventDefault();
    if (!action.busy) action.run(() => download(from));
  };
  return (
    <>
      <a class="button" href={from} download aria-disabled={action.busy} onClick={save}>
        {children}
      </a>
      <Problem error={action.error} />
    </>
  );
}
