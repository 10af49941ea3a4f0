// The process in which an adapter runs. It reads and writes frames on descriptor 3, and blocks while it does: each
// answer has left before the next case begins, so the first case without an answer is the one that killed it.
import { readSync, writeSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { serialize } from 'node:v8';
import type { Answer, Case } from '../../../corpus/format/index.js';
import type { Adapter, AdapterContext, Declined, Evaluate, EvaluateOptions } from '../adapter.js';
import { frame, FrameReader, type ChildMessage } from './frames.js';
import { capLog } from './log.js';

const CHANNEL = 3;

function send(message: ChildMessage): void {
  const bytes = frame(serialize(message));
  for (let sent = 0; sent < bytes.length;) sent += writeSync(CHANNEL, bytes, sent);
}

function* requests(): Generator<Buffer> {
  const reader = new FrameReader();
  const piece = Buffer.allocUnsafe(1 << 18);
  for (let size = readSync(CHANNEL, piece); size > 0; size = readSync(CHANNEL, piece)) {
    yield* reader.push(Buffer.from(piece.subarray(0, size)));
  }
}

/** By name, since an adapter built from another commit has its own copy of the class. */
function isDeclined(error: unknown): error is Declined {
  return error instanceof Error && error.name === 'Declined';
}

async function answer(evaluate: Evaluate, request: Buffer): Promise<ChildMessage> {
  const [options, subject] = JSON.parse(request.toString()) as [EvaluateOptions, Case];
  const reply = (given: Answer): ChildMessage => ({ type: 'answer', answer: given });
  try {
    return reply(await evaluate(subject, options));
  } catch (error) {
    if (isDeclined(error)) return reply({ status: error.status, reason: error.message, ...error.details });
    const reason = `threw ${String(error)}`;
    // After a trap, or an exception out of compiled code, the module's memory cannot be trusted.
    const sound = error instanceof Error && !(error instanceof WebAssembly.RuntimeError);
    const log = error instanceof Error && error.stack ? capLog(error.stack) : undefined;
    return sound ? reply({ status: 'crash', reason, log }) : { type: 'broken', reason, log };
  }
}

async function loadAdapter(): Promise<Evaluate> {
  try {
    const adapter = (await import(pathToFileURL(process.argv[2]).href)) as Adapter;
    return await adapter.load(JSON.parse(process.argv[3]) as AdapterContext);
  } catch (error) {
    send({ type: 'broken', reason: String(error) });
    process.exit(1);
  }
}

const evaluate = await loadAdapter();
send({ type: 'ready' });
for (const request of requests()) {
  const message = await answer(evaluate, request);
  send(message);
  if (message.type === 'broken') break;
}
process.exit(0);
