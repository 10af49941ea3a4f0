/** What a kernel may spend on one case. */
export interface Limits {
  timeoutSeconds: number;
  memoryMb: number;
}

export const defaultLimits: Limits = { timeoutSeconds: 30, memoryMb: 4096 };
