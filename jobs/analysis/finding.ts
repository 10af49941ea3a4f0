/** One line of `doctor`. */
export interface Finding {
  check: string;
  /** With a `warning` the node works, but something may not. */
  state: 'ok' | 'warning' | 'failed';
  detail: string;
}

export const ok = (detail: string) => ({ state: 'ok', detail }) as const;
export const warning = (detail: string) => ({ state: 'warning', detail }) as const;
export const failed = (detail: string) => ({ state: 'failed', detail }) as const;
