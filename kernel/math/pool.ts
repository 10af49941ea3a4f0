const CHUNK = 4096;

let buffer = new ArrayBuffer(0);
let used = CHUNK;

/** A new array of zeros. Small ones share a buffer, since making a buffer costs more than most of what is done with it. */
export function numbers(length: number): Float64Array {
  if (length <= 8 || length > CHUNK / 4) return new Float64Array(length);
  if (used + length > CHUNK) {
    buffer = new ArrayBuffer(8 * CHUNK);
    used = 0;
  }
  used += length;
  return new Float64Array(buffer, 8 * (used - length), length);
}

export function copyOf(source: Float64Array): Float64Array {
  const copy = numbers(source.length);
  copy.set(source);
  return copy;
}
