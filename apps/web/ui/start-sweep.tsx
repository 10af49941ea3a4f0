import { post, useApi } from '../lib/api.js';
import { navigate, runAddress } from '../lib/router.js';
import type { Catalogue, RunReport } from '../lib/types.js';
import { Dialog, openDialog } from './dialog.js';
import { Loaded } from './layout.js';

export function Choices({ name, legend, options }: { name: string; legend: string; options: Catalogue['kernels'] }) {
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

const FIELDS = {
  families: 'Families',
  kernels: 'Kernels',
  count: 'Cases in all',
  seed: 'Seed',
  tolerances: 'Tolerances',
  label: 'Label',
};

function SweepDialog() {
  const catalogue = useApi<Catalogue>('/api/catalogue');
  const start = async (form: FormData) => navigate(runAddress((await post<RunReport>('/api/runs', sweepOf(form))).id));
  return (
    <Dialog title="Start a sweep" verb="Start" fields={FIELDS} disabled={!catalogue.data} onSubmit={start}>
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
    </Dialog>
  );
}

export const StartSweep = () => (
  <button class="primary" onClick={() => openDialog(<SweepDialog />)}>
    Start a sweep
  </button>
);
