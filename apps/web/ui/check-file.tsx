import { request, useApi } from '../lib/api.js';
import { address, caseAddress, navigate, runAddress } from '../lib/router.js';
import type { Catalogue, Uploaded } from '../lib/types.js';
import { Dialog, openDialog } from './dialog.js';
import { Loaded } from './layout.js';
import { Choices } from './start-sweep.js';

async function check(form: FormData): Promise<void> {
  const [file, kernel] = [form.get('file') as File, form.getAll('kernel').map(String)];
  const { caseId, runId, notes } = await request<Uploaded>(address('/api/uploads', { name: file.name, kernel }), {
    method: 'POST',
    headers: { 'content-type': 'application/octet-stream' },
    body: file,
  });
  navigate(caseId ? caseAddress(caseId, { kernel }) : runAddress(runId ?? ''), { notes });
}

function CheckDialog() {
  const catalogue = useApi<Catalogue>('/api/catalogue');
  return (
    <Dialog
      title="Check a file"
      verb="Check"
      fields={{ kernel: 'Kernels' }}
      disabled={!catalogue.data}
      onSubmit={check}
    >
      <p class="muted">One case opens in 3D, with each kernel’s verdict. Several start a run.</p>
      <label class="field">
        <span>A case file, a mesh or a STEP file, of up to 32 MiB</span>
        <input name="file" type="file" required />
      </label>
      <Loaded from={catalogue}>{({ kernels }) => <Choices name="kernel" legend="Kernels" options={kernels} />}</Loaded>
    </Dialog>
  );
}

export const CheckFile = () => <button onClick={() => openDialog(<CheckDialog />)}>Check a file</button>;
