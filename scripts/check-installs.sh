#!/usr/bin/env bash
# Installs the package outside the checkout, from `npm pack` and from a git URL (so: the last commit), and uses each
# installation as its users would. It needs the npm registry. An argument, `pack` or `git`, picks one of the two.
set -euo pipefail
checkout=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
server=
trap '[[ -z $server ]] || kill "$server"; wait; rm -rf "$work"' EXIT
unset DATABASE_URL REDIS_URL BREPFARM_HOME BREPFARM_TOKEN

check_sweep() {
  # Status 1 only says that a kernel failed on some case.
  npx brepfarm sweep rotated-cubes --count 10 --json "$@" >sweep.json || (($? == 1))
  node --eval '
    const { results, kernels } = require("./sweep.json");
    assert.equal(results, 10 * Object.keys(kernels).length);
    for (const [name, { pass = 0, tolerated = 0 }] of Object.entries(kernels)) assert(pass + tolerated > 5, name);'
}

check_pages() {
  node_modules/.bin/brepfarm serve --port 0 --workers 0 --json >serve.json &
  server=$!
  until [[ -s serve.json ]]; do kill -0 "$server"; sleep 0.2; done
  node --input-type=module --eval '
    import assert from "node:assert";
    import { readFileSync } from "node:fs";
    const { url } = JSON.parse(readFileSync("serve.json", "utf8"));
    const get = async (path) => {
      const response = await fetch(new URL(path, url), { headers: { accept: "text/html,*/*" } });
      assert(response.ok, `${path}: ${response.status}`);
      return response.text();
    };
    assert((await get(/<script[^>]* src="([^"]+)"/.exec(await get("/"))[1])).length > 1000);
    assert.match(await get("/api/runs"), /manifold/);'
  kill "$server"
  wait "$server"
  server=
}

check_library() {
  cat >use.mts <<'TS'
import { box, difference, measure, type Solid } from 'brepfarm/kernel';
const part: Solid = difference(box([0, 0, 0], [2, 2, 2]), box([1, 1, 1], [3, 3, 3]));
const volume: number = measure(part).volume;
if (volume !== 7) throw new Error(`the volume is ${volume}`);
// @ts-expect-error The types are real ones, and not `any`.
measure(part).weight;
TS
  "$checkout/node_modules/.bin/tsc" --strict --module nodenext --target es2023 use.mts
  # With the rest of the program out of the way, the kernel can only load if it needs none of it.
  rm -r node_modules/brepfarm/dist/{apps,corpus,jobs} node_modules/{bullmq,pg,fastify,zod}
  node use.mjs
}

check_install() {
  echo "Installing from $1"
  mkdir "$work/$1" && cd "$work/$1"
  echo '{ "private": true }' >package.json
  npm install --no-audit --no-fund --prefer-offline --loglevel=error "$2"
  check_sweep --kernel native --kernel manifold "${@:3}"
  check_pages
  check_library
  echo 'It sweeps, serves its pages and imports the kernel.'
}

if [[ ${1:-pack} == pack ]]; then
  tarball=$(cd "$checkout" && npm pack --loglevel=error --pack-destination "$work" | tail -1)
  check_install pack "$work/$tarball" --kernel jscad --kernel manifold@2.5.1
fi
if [[ ${1:-git} == git ]]; then
  check_install git "git+file://$checkout#$(git -C "$checkout" rev-parse HEAD)"
fi
