export { InputError, KernelError, RefusalError } from './math/errors.js';
export { Transform } from './math/transform.js';
export type { Vec2, Vec3 } from './math/vec3.js';
export * from './geometry/public.js';
