import { expect, test } from 'vitest';
import { capLog, LOG_LIMIT } from './log.js';
import { crashReport } from './stack.js';

const asan = (kind: string, ...frames: string[]) =>
  [`==41==ERROR: AddressSanitizer: ${kind}`, ...frames.map((frame, at) => `    #${at} 0x55d0c${at} ${frame}`), ''].join(
    '\n',
  );

const overflow = asan(
  'heap-buffer-overflow on address 0x602000000020 at pc 0x5609',
  'in __interceptor_memcpy ../../src/libsanitizer/common.inc:827',
  'in std::vector<int, std::allocator<int> >::at(unsigned long) /usr/include/c++/12/vector:1',
  'in double geo::(anonymous namespace)::Mesh<double>::at(int) const /src/mesh.cpp:3',
  'in geo::operator<(Edge const&, Edge const&) /src/edge.cpp:5:12',
  'in split_edge /src/split.c:9',
  'in main /src/main.cpp:6',
);

test.each([
  [overflow, 'heap-buffer-overflow geo::Mesh::at geo::operator split_edge'],
  [asan('attempting double-free on 0x6020 in thread T0:', '(/opt/kernel+0x12f4)'), 'double-free kernel+0x12f4'],
  [
    asan(
      'stack-overflow on address 0x7f',
      ...['leaf', 'walk', 'visit', 'walk', 'visit'].map((name) => `in ${name} a.c:1`),
    ),
    'stack-overflow visit walk',
  ],
  ['/src/grid.cpp:5:19: runtime error: signed integer overflow: 2147483647 + 6', 'signed-integer-overflow grid.cpp:5'],
  [
    `a.c:1:1: runtime error: shift exponent 40\n    #0 0x1 in mask a.c:1\n\n${overflow}`,
    'heap-buffer-overflow geo::Mesh::at geo::operator split_edge',
  ],
  ["kernel: a.cpp:5: double geo::split(int): Assertion `n > 0' failed.", 'assertion geo::split'],
  [
    `Program received signal SIGABRT, Aborted.
44	./nptl/pthread_kill.c: No such file or directory.
#0  __pthread_kill_implementation (threadid=<optimized out>) at ./nptl/pthread_kill.c:44
#1  0x00007ffff7df8472 in __GI_abort () at ./stdlib/abort.c:79
#2  0x00005555555551f5 in geo::split (mode=3) at a.cpp:5
#3  0x000055555555529d in main (v=0x7fffffffe5f8) at a.cpp:6`,
    'SIGABRT geo::split main',
  ],
  [
    `Traceback (most recent call last):
  File "/src/kernel.py", line 6, in <module>
    cut()
  File "/src/kernel.py", line 4, in cut
    return edge([])
           ^^^^^^^^
  File "/src/edges.py", line 2, in edge
    return l[3]
IndexError: list index out of range`,
    'IndexError edge cut kernel.py',
  ],
  [
    `Fatal Python error: Segmentation fault

Current thread 0x00007f (most recent call first):
  File "/src/kernel.py", line 3 in fuse
  File "/src/kernel.py", line 4 in <module>`,
    'Segmentation-fault fuse kernel.py',
  ],
  [
    `thread 'main' (1705) panicked at src/mesh.rs:1:86:
index out of bounds: the len is 1 but the index is 3
stack backtrace:
   0: __rustc::rust_begin_unwind
             at /rustc/library/std/src/panicking.rs:689:5
   1:     0x559642f35d1a - <<std[e28293b1aa0f68bd]::sys::Lock>::print::Display as core[c1f1a4ba060b9bfa]::fmt::Display>::fmt
   2: <usize as core::slice::index::SliceIndex<[T]>>::index
   3: <alloc::vec::Vec<T,A> as core::ops::index::Index<I>>::index
   4:     0x559642efb80a - k::mesh::M::at::h5acd7319d78dede6
   5: <k::mesh::M as core::ops::arith::Add>::add
   6: k::main`,
    'panic k::mesh::M::at k::mesh::M::add k::main',
  ],
  ["thread 'main' panicked at 'no edge', src/mesh.rs:12:5", 'panic mesh.rs:12'],
  [
    `TypeError: Cannot read properties of null (reading 'x')
    at Mesh.at (/src/mesh.js:1:26)
    at Array.map (<anonymous>)
    at async cut (file:///src/cut.js:1:53)
    at node:internal/process/execution:118:14
    at file:///src/main.js:3:1`,
    'TypeError Mesh.at cut main.js',
  ],
  ['Error: this is only a message\nSegmentation fault', undefined],
])('%#: %j', (log, expected) => {
  const report = crashReport(`working…\r\n${log}`);
  expect(report && [report.kind, ...report.frames].join(' ')).toBe(expected);
});

test('a long log is cut to its limit, and keeps the top of its stack and its end', () => {
  const noise = 'a line of chatter\n'.repeat(5000);
  const logs = [`${noise}${overflow}${noise}the end`, `${noise}${overflow}the end`].map(capLog);
  for (const log of logs) {
    expect([log.length <= LOG_LIMIT, log.endsWith('the end')]).toEqual([true, true]);
    expect(crashReport(log)).toEqual(crashReport(overflow));
  }
  expect(capLog(`the start${noise}the end`)).toMatch(/^the start.*\[…\].*the end$/s);
});
