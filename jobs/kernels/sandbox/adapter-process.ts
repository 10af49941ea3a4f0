import type { Duplex } from 'node:stream';
import { deserialize } from 'node:v8';
import { builtPath } from '../../paths.js';
import { spawnTethered } from '../../tether.js';
import type { AdapterContext } from '../adapter.js';
import { frame, FrameReader, type ChildMessage } from './frames.js';
import { kernelEnvironment, KernelProcess, type ProcessListener, type Request } from './process.js';

/** A child that runs one of the farm's own adapters. */
export class AdapterProcess extends KernelProcess {
  readonly window = 32;
  ready = false;
  private readonly channel?: Duplex;

  constructor(adapter: string, context: AdapterContext, memoryMb: number, listener: ProcessListener) {
    const program = [builtPath('jobs/kernels/sandbox/child.js'), adapter, JSON.stringify(context)];
    const child = spawnTethered(process.execPath, [`--max-old-space-size=${memoryMb}`, ...program], {
      env: kernelEnvironment(),
      stdio: ['ignore', 'ignore', 'pipe', 'pipe'],
      signal: 'KILL',
    });
    super(child, listener);
    const reader = new FrameReader();
    this.channel = child.stdio?.[3] as Duplex | undefined;
    this.channel?.on('data', (piece: Buffer) => {
      for (const body of reader.push(piece)) this.receive(deserialize(body) as ChildMessage);
    });
  }

  send({ text, mesh, upTo }: Request): void {
    const { channel } = this;
    // Cases sent in one turn of the loop share a system call, and wake the child once.
    if (channel?.writableCorked === 0) {
      channel.cork();
      process.nextTick(() => channel.uncork());
    }
    channel?.write(frame(Buffer.from(`[${JSON.stringify({ mesh, upTo })},${text}]`)));
  }

  private receive(message: ChildMessage): void {
    if (message.type === 'ready') this.ready = true;
    else if (message.type === 'broken') this.end({ cause: 'crash', reason: message.reason, log: message.log });
    else {
      const { mesh } = message.answer;
      // The arrays arrive as views of a buffer that they share with other answers.
      if (mesh) message.answer.mesh = { positions: mesh.positions.slice(), triangles: mesh.triangles.slice() };
      this.answer(message.answer);
    }
  }
}
