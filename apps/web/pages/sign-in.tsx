import { post, useAction } from '../lib/api.js';
import { Empty, Page, Problem } from '../ui/layout.js';

export function SignInPage({ onDone }: { onDone: () => void }) {
  const signIn = useAction();
  const submit = (event: SubmitEvent & { currentTarget: HTMLFormElement }) => {
    event.preventDefault();
    const token = String(new FormData(event.currentTarget).get('token')).trim();
    signIn.run(() => post('/api/session', { token }).then(onDone));
  };
  return (
    <Page title="Sign in">
      <Empty
        title="This farm asks for its token"
        about={
          <>
            It is the value of <code>BREPFARM_TOKEN</code> on the server.
          </>
        }
      >
        <form class="row" onSubmit={submit}>
          <input name="token" type="password" aria-label="Token" autocomplete="current-password" required autofocus />
          <button class="primary" disabled={signIn.busy}>
            Sign in
          </button>
        </form>
        <Problem error={signIn.error} />
      </Empty>
    </Page>
  );
}
