import { render } from 'preact';
import { useEffect, useErrorBoundary, useState } from 'preact/hooks';
import icon from './icon.svg';
import { request, TOKEN_NEEDED, useAction, useApi } from './lib/api.js';
import { address, currentQuery, usePath } from './lib/router.js';
import { followTheme, toggleTheme, useDark } from './lib/theme.js';
import { CasePage } from './pages/case/index.js';
import { CommitsPage } from './pages/commits.js';
import { ComparePage } from './pages/compare.js';
import { FailuresPage } from './pages/failures.js';
import { OverviewPage } from './pages/overview/index.js';
import { RunPage } from './pages/run.js';
import { RunsPage } from './pages/runs.js';
import { SignInPage } from './pages/sign-in.js';
import { TolerancePage } from './pages/tolerance.js';
import { TriagePage } from './pages/triage.js';
import './styles/base.css';
import './styles/controls.css';
import './styles/data.css';
import './styles/tables.css';
import './styles/case.css';
import { DialogHost } from './ui/dialog.js';
import { Empty, Page, Problem } from './ui/layout.js';

const SECTIONS = [
  { path: '/', name: 'Overview', Content: OverviewPage },
  { path: '/runs', name: 'Runs', Content: RunsPage },
  { path: '/tolerance', name: 'Tolerance', Content: TolerancePage, keepsRun: true },
  { path: '/failures', name: 'Failures', Content: FailuresPage, keepsRun: true },
  { path: '/compare', name: 'Compare', Content: ComparePage },
  { path: '/commits', name: 'Commits', Content: CommitsPage },
  { path: '/triage', name: 'Triage', Content: TriagePage },
];

function Content({ path }: { path: string }) {
  const [error] = useErrorBoundary((thrown: unknown) => console.error(thrown)) as [Error | undefined, () => void];
  if (error) return <Problem error={error} />;
  const section = SECTIONS.find((candidate) => candidate.path === path);
  if (section) return <section.Content />;
  const [, kind, id] = /^\/(runs|cases)\/(\w+)$/.exec(path) ?? [];
  if (kind) return kind === 'runs' ? <RunPage id={id} /> : <CasePage id={id} />;
  return (
    <Page title="Not found">
      <Empty
        title="There is no such page"
        about={path}
        actions={
          <a class="button" href="/">
            Go to the overview
          </a>
        }
      />
    </Page>
  );
}

function ThemeButton() {
  const dark = useDark();
  const name = `Use the ${dark ? 'light' : 'dark'} theme`;
  return (
    <button class="quiet" onClick={toggleTheme} aria-label={name} title={name}>
      <svg width="16" height="16" viewBox="0 0 16 16" aria-hidden>
        <circle cx="8" cy="8" r="6.5" fill="none" stroke="currentColor" stroke-width="1.4" />
        <path d="M8 1.5a6.5 6.5 0 0 1 0 13z" fill="currentColor" />
      </svg>
    </button>
  );
}

function SignOut({ onDone }: { onDone: () => void }) {
  const session = useApi<{ signedIn: boolean }>('/api/session');
  const signOut = useAction();
  if (!session.data?.signedIn) return null;
  return (
    <>
      <Problem error={signOut.error} />
      <button
        class="quiet"
        onClick={() => signOut.run(() => request('/api/session', { method: 'DELETE' }).then(onDone))}
      >
        Sign out
      </button>
    </>
  );
}

function App() {
  const path = usePath();
  const [locked, setLocked] = useState(false);
  useEffect(() => addEventListener(TOKEN_NEEDED, () => setLocked(true)), []);
  const run = /^\/runs\/(\d+)$/.exec(path)?.[1] ?? currentQuery().run;
  return (
    <>
      <a class="skip" href="#main">
        Skip to the content
      </a>
      <header class="top">
        <div>
          <a class="brand" href="/">
            <img src={icon} alt="" width="22" height="22" />
            brepfarm
          </a>
          <nav aria-label="Sections">
            {SECTIONS.map((section) => (
              <a
                key={section.path}
                href={address(section.path, section.keepsRun ? { run } : {})}
                aria-current={section.path === `/${path.split('/')[1]}` ? 'page' : undefined}
              >
                {section.name}
              </a>
            ))}
          </nav>
          <span class="row">
            {!locked && <SignOut onDone={() => setLocked(true)} />}
            <ThemeButton />
          </span>
        </div>
      </header>
      <main id="main" tabIndex={-1}>
        {locked ? <SignInPage onDone={() => setLocked(false)} /> : <Content key={path} path={path} />}
      </main>
      {!locked && <DialogHost key={path} />}
    </>
  );
}

followTheme();
const root = document.getElementById('app');
if (root) render(<App />, root);
