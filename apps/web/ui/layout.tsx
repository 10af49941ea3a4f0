import type { ComponentChildren } from 'preact';
import { useEffect } from 'preact/hooks';
import type { Resource } from '../lib/api.js';

interface Titled {
  title: string;
  about?: ComponentChildren;
  actions?: ComponentChildren;
  children?: ComponentChildren;
}

export function Page({ title, about, actions, children }: Titled) {
  useEffect(() => {
    document.title = `${title} · brepfarm`;
  }, [title]);
  return (
    <div class="stack">
      <header class="heading">
        <div>
          <h1 class="clamp">{title}</h1>
          {about && <p>{about}</p>}
        </div>
        {actions && <div class="row filters">{actions}</div>}
      </header>
      {children}
    </div>
  );
}

export function Card({ title, about, actions, children }: Titled) {
  return (
    <section class="card" aria-label={title}>
      <header>
        <div>
          <h2 class="wrap">{title}</h2>
          {about && <p>{about}</p>}
        </div>
        {actions && <div class="row">{actions}</div>}
      </header>
      {children}
    </section>
  );
}

/** Stands in for a whole page that has nothing to show, and says what to do next. */
export function Empty({ title, about, actions, children }: Titled) {
  return (
    <section class="card empty">
      <svg
        width="72"
        height="72"
        viewBox="0 0 32 32"
        fill="none"
        stroke-width="0.7"
        stroke-linejoin="round"
        aria-hidden
      >
        <path d="M16 2v14M4 23l12-7 12 7" stroke="var(--line-strong)" stroke-dasharray="1 1.4" />
        <path d="M16 2l12 7v14l-12 7-12-7V9zM4 9l12 7 12-7M16 16v14" stroke="var(--accent)" />
      </svg>
      <h2>{title}</h2>
      <p>{about}</p>
      {actions}
      {children}
    </section>
  );
}

export const Nothing = ({ children }: { children: ComponentChildren }) => <p class="nothing">{children}</p>;

export const Problem = ({ error }: { error: Error | undefined }) =>
  error ? (
    <p class="notice" role="alert">
      {error.message}
    </p>
  ) : null;

/** Shows a resource once it has arrived, and until then why it has not. */
export function Loaded<T>({ from, children }: { from: Resource<T>; children: (data: T) => ComponentChildren }) {
  if (from.data === undefined) {
    return from.error ? (
      <Problem error={from.error} />
    ) : (
      <div class="loading" aria-busy role="status" aria-label="Loading" />
    );
  }
  return (
    <div class={from.stale ? 'stack stale' : 'stack'} aria-busy={from.stale}>
      <Problem error={from.error} />
      {children(from.data)}
    </div>
  );
}

export function Facts({ facts }: { facts: [name: string, value: ComponentChildren][] }) {
  return (
    <dl class="facts">
      {facts.flatMap(([name, value]) => [<dt key={name}>{name}</dt>, <dd key={`${name} is`}>{value}</dd>])}
    </dl>
  );
}

export function Tile({
  name,
  figure,
  unit,
  children,
}: {
  name: ComponentChildren;
  figure: string;
  unit?: string;
  children?: ComponentChildren;
}) {
  return (
    <div class="card stack tight">
      <h3>{name}</h3>
      <p class="figure">
        {figure}
        {unit && <small>{unit}</small>}
      </p>
      {children}
    </div>
  );
}
