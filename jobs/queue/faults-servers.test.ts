import { describe } from 'vitest';
import { describeFaults } from '../testing/fault-suite.js';
import { haveTools } from '../testing/servers.js';

const available = haveTools('faults on real servers', 'redis-server', 'initdb', 'postgres');

describe.runIf(available)('on Redis and a separate Postgres', () => describeFaults('servers'));
