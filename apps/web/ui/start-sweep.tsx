import { useEffect, useRef, useState } from 'preact/hooks';
import { post, useAction, useApi } from '../lib/api.js';
import { navigate, runAddress } from '../lib/router.js';
import type { Catalogue, RunReport } from '../lib/types.js';
import { Loaded, Problem } from './layout.js';

function Choices({ name, legend, options }: { name: string; legend: string; options: Catalogue['kernels'] }) {
  return (
    <fieldset>
      <legend>{legend}</legend>
      <div class="row">
        {options.map((option) => (
          <label key={option.name} class="choice" title={option.description}>
            <input type="checkbox" name={name} value={option.name} defaultChecked={option.suggested} />
            {option.name}
          </label>
        ))}
      </div>
    </fieldset>
  );
}

function sweepOf(form: FormData): object {
  const text = (name: string) => String(form.get(name) ?? '').trim();
  // What is not a number is sent as it is, for the server to name.
  const number = (word: string) => (Number.isFinite(Number(word)) ? Number(word) : word);
  return {
    families: form.getAll('families'),
    kernels: form.getAll('kernels'),
    count: Number(text('count')),
    seed: text('seed') ? Number(text('seed')) : undefined,
    tolerances: text('tolerances')
      ? text('tolerances')
          .split(/[\s,]+/)
          .filter(Boolean)
          .map(number)
      : undefined,
    label: text('label') || undefined,
  };
}

function SweepDialog({ onClose }: { onClose: () => void }) {
  const dialog = useRef<HTMLDialogElement>(null);
  const catalogue = useApi<Catalogue>('/api/catalogue');
  const start = useAction();
  useEffect(() => dialog.current?.showModal(), []);

  const submit = (event: SubmitEvent & { currentTarget: HTMLFormElement }) => {
    event.preventDefault();
    const sweep = sweepOf(new FormData(event.currentTarget));
    start.run(async () => navigate(runAddress((await post<RunReport>('/api/runs', sweep)).id)));
  };

  return (
    <dialog ref={dialog} onClose={onClose} aria-labelledby="sweep-title">
      <form class="stack" onSubmit={submit}>
        <h2 id="sweep-title">Start a sweep</h2>
        <Loaded from={catalogue}>
          {({ families, kernels }) => [
            <Choices key="families" name="families" legend="Families" options={families} />,
            <Choices key="kernels" name="kernels" legend="Kernels" options={kernels} />,
          ]}
        </Loaded>
        <div class="columns">
          <label class="field">
            <span>Cases in all</span>
            <input name="count" type="number" min={1} defaultValue="600" required />
          </label>
          <label class="field">
            <span>Seed</span>
            <input name="seed" type="number" min={0} defaultValue="1" />
          </label>
          <label class="field">
            <span>Tolerances</span>
            <input name="tolerances" placeholder="Each kernel’s own, or 0, 1e-9, 1e-6" />
          </label>
          <label class="field">
            <span>Label</span>
            <input name="label" placeholder="Optional" maxLength={200} />
          </label>
        </div>
        <Problem error={start.error} />
        <div class="row end">
          <button type="button" onClick={() => dialog.current?.close()}>
            Close
          </button>
          <button class="primary" disabled={start.busy || !catalogue.data}>
            Start
          </button>
        </div>
      </form>
    </dialog>
  );
}

export function StartSweep() {
  const [open, setOpen] = useState(false);
  return (
    <>
      <button class="primary" onClick={() => setOpen(true)}>
        Start a sweep
      </button>
      {open && <SweepDialog onClose={() => setOpen(false)} />}
    </>
  );
}
