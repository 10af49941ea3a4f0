/** How the program met one input. */
export interface Attempt {
  refused: boolean;
  message: string;
  seconds: number;
  cpuSeconds: number;
  peakMb: number;
}

export interface Trial {
  name: string;
  run(): Promise<Attempt>;
}

/** The cap on the JavaScript heap of every process under trial. */
export const HEAP_MB = 256;
export const HEAP_FLAG = `--max-old-space-size=${HEAP_MB}`;
