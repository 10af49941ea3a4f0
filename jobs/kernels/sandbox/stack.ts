// Reads what a dying program wrote. As in ClusterFuzz, a crash is known by its kind and the top frames of its stack.
import { basename } from 'node:path';

export interface CrashReport {
  /** `heap-buffer-overflow`, `SIGSEGV`, `IndexError`, `panic`. */
  kind: string;
  /** The innermost functions that are the kernel's own. */
  frames: string[];
  /** The line that says what happened. */
  headline: string;
}

/** Given a log's lines from the one that matched `start`, gives the report's frames, innermost first. */
interface Dialect {
  start: RegExp;
  read(lines: string[], start: RegExpExecArray): CrashReport;
}

const TOP_FRAMES = 3;
const LONGEST_NAME = 80;

/** Frames that report a fault, or that lie between it and the code that made it. */
const RUNTIME =
  /^(__|_?_?GI_|_Unwind|_start$|(std|core|alloc)::|rust_(begin_unwind|panic)|(raise|abort|gsignal|pthread_kill|malloc\w*|free|cfree|_int_\w+|calloc|realloc|mem(cpy|move|set|cmp)|str(len|cpy|cmp))$|operator-(new|delete)|lib(c|stdc\+\+|[amtu]b?san|pthread)[.-]|<|\?)/;

/** Without its arguments, template arguments and return type, which differ between builds and callers. */
function bareName(symbol: string): string {
  let name = symbol
    .replace(/\(anonymous namespace\)::|\[[0-9a-f]{8,}\]|::h[0-9a-f]{16}$/g, '')
    .replace(/operator (new|delete)/, 'operator-$1')
    .replace(/operator(\(\)|[<>=-]*[<>]=?)/g, 'operator');
  // Rust writes a method as <Type as Trait>::method. That of a built-in type is the runtime's.
  name = name.replace(
    /^<[<&]*(?:mut )?([\w:]*).*>::(?=\w)/,
    (_, type: string) => `${type.includes('::') ? type : 'core'}::`,
  );
  for (let last = ''; last !== name;) [last, name] = [name, name.replace(/(::)?<[^<>]*>/g, '')];
  const word = name.split('(', 1)[0].trim().split(' ').at(-1) ?? '';
  return word.replace(/\.(cold|isra|part|constprop)\b.*|^[*&]+/g, '').slice(0, LONGEST_NAME);
}

/** The first run of lines that `frame` matches, with those between them that `filler` does. */
function block(lines: string[], frame: RegExp, filler = /^\s+\S/): RegExpExecArray[] {
  const first = lines.findIndex((line) => frame.test(line));
  if (first < 0) return [];
  const end = lines.findIndex((line, at) => at > first && !frame.test(line) && !filler.test(line));
  return lines.slice(first, end < 0 ? undefined : end).flatMap((line) => {
    const match = frame.exec(line);
    return match ? [match] : [];
  });
}

/** As gdb and the sanitizers number them. Without symbols, a frame is its module and offset. */
function numberedFrames(lines: string[]): string[] {
  return block(lines, /^\s*#\d+\s+(?:0x[0-9a-f]+\s+)?(?:in )?(.*)/).map(([, rest]) => {
    const module = /^\((.*\+0x[0-9a-f]+)\)/.exec(rest);
    // A C function has no list of arguments to end its name, only its place.
    return module ? basename(module[1]) : bareName(rest.replace(/ \S+:\d+(:\d+)?$/, ''));
  });
}

const dashed = (words: string): string => words.trim().replace(/\s+/g, '-');
const pythonFrames = (lines: string[]): string[] =>
  block(lines, /^\s+File "(.*)", line \d+,? in (.*)/).map(([, file, name]) =>
    name[0] === '<' ? basename(file) : name,
  );

const dialects: Dialect[] = [
  {
    start: /(?:ERROR|WARNING): \w+Sanitizer: (?:attempting )?([A-Za-z -]+?)(?= on | \(| 0x|:|$)/,
    read: (lines, [, kind]) => ({ kind: dashed(kind), frames: numberedFrames(lines), headline: lines[0] }),
  },
  {
    start: /([^\s/]+:\d+):\d+: runtime error: ([A-Za-z -]*?)(?= (?:of|for|to) type|[^A-Za-z -]| -|$)/,
    read(lines, [, place, kind]) {
      const traced = lines.slice(1, 5).some((line) => /^\s*#0 /.test(line));
      return {
        kind: dashed(kind) || 'undefined',
        frames: traced ? numberedFrames(lines) : [place],
        headline: lines[0],
      };
    },
  },
  {
    start: /(?:received|terminated with) signal (SIG\w+)/,
    read: (lines, [, kind]) => ({ kind, frames: numberedFrames(lines), headline: lines[0] }),
  },
  {
    start: /: \S+:\d+: (.*): Assertion [`'‘].* failed/,
    read: (lines, [, symbol]) => ({ kind: 'assertion', frames: [bareName(symbol)], headline: lines[0] }),
  },
  {
    start: /^Traceback \(most recent call last\)/,
    read(lines) {
      const headline = lines.slice(1).find((line) => /^\S/.test(line)) ?? lines[0];
      return { kind: /^[\w.]+/.exec(headline)?.[0] ?? 'Exception', frames: pythonFrames(lines).reverse(), headline };
    },
  },
  {
    start: /^Fatal Python error: ([\w -]+)/,
    read: (lines, [, kind]) => ({ kind: dashed(kind), frames: pythonFrames(lines), headline: lines[0] }),
  },
  {
    start: /^thread '.*'.* panicked at .*?([^\s/]+:\d+):\d+:?$/,
    read(lines, [, place]) {
      const frames = block(lines, /^\s+\d+:\s+(?:0x[0-9a-f]+ - )?(.*)/).map(([, symbol]) => bareName(symbol));
      const headline = lines[0].endsWith(':') ? `${lines[0]} ${lines[1] ?? ''}` : lines[0];
      return { kind: 'panic', frames: frames.length > 0 ? frames : [place], headline };
    },
  },
  {
    start: /^(?:Uncaught )?((?:[A-Z]\w*)?(?:Error|Exception))(?: \[\w+\])?(?::|$)/,
    read(lines, [, kind]) {
      const calls = block(lines, /^ {4}at (?:async |new )?(?:(.*?) (?:\[as .*\] )?\()?(.*?)\)?(?: \{)?$/);
      const own = calls.filter(([, , place]) => !/^(node:|<anonymous>|index \d|native)/.test(place));
      const frames = own.map(([, name, place]) =>
        name && !name.includes('<') ? dashed(name) : basename(place).replace(/:\d+:\d+$/, ''),
      );
      return { kind, frames, headline: lines[0] };
    },
  },
];

function topOf(all: string[], kind: string, headline: string): string[] {
  const own = all.filter((name) => name !== '' && !RUNTIME.test(name));
  // Where endless recursion runs out of stack is chance, but its cycle is not.
  const overflow = /stack-overflow|RecursionError/.test(kind) || headline.includes('call stack size');
  const cycle = overflow ? own.filter((name, at) => own.indexOf(name) !== at).sort() : [];
  return [...new Set(cycle.length > 0 ? cycle : own)].slice(0, TOP_FRAMES);
}

/** The last report in a log that has a stack. Those before it were survived, or only led up to it. */
export function crashReport(log: string): CrashReport | undefined {
  const lines = log.split(/\r?\n/).map((line) => line.slice(0, 2000));
  for (let at = lines.length - 1; at >= 0; at--) {
    for (const { start, read } of dialects) {
      const match = start.exec(lines[at]);
      if (!match) continue;
      const { kind, frames: all, headline } = read(lines.slice(at), match);
      const frames = topOf(all, kind, headline);
      if (frames.length > 0) return { kind, frames, headline: headline.replace(/^=+\d+=+/, '').trim() };
    }
  }
  return undefined;
}
