import type { Answer } from '../../../corpus/format/index.js';

export type ChildMessage =
  | { type: 'ready' }
  | { type: 'answer'; answer: Answer }
  /** The child's last word: it could not load, or cannot go on. */
  | { type: 'broken'; reason: string; log?: string };

const HEADER_BYTES = 4;

export function frame(body: Uint8Array): Buffer {
  const framed = Buffer.allocUnsafe(HEADER_BYTES + body.length);
  framed.writeUInt32LE(body.length);
  framed.set(body, HEADER_BYTES);
  return framed;
}

/** Cuts a stream into the bodies of its frames. Pieces are joined only once a whole frame is there. */
export class FrameReader {
  private pieces: Buffer[] = [];
  private held = 0;
  private needed = HEADER_BYTES;

  push(piece: Buffer): Buffer[] {
    this.pieces.push(piece);
    this.held += piece.length;
    if (this.held < this.needed) return [];
    let rest = this.pieces.length === 1 ? piece : Buffer.concat(this.pieces);
    const bodies: Buffer[] = [];
    for (;;) {
      this.needed = HEADER_BYTES + (rest.length >= HEADER_BYTES ? rest.readUInt32LE() : 0);
      if (rest.length < this.needed) break;
      bodies.push(rest.subarray(HEADER_BYTES, this.needed));
      rest = rest.subarray(this.needed);
    }
    this.pieces = rest.length > 0 ? [rest] : [];
    this.held = rest.length;
    return bodies;
  }
}
