import { describe } from 'vitest';
import { describeFaults } from '../testing/fault-suite.js';

describe('on the embedded database', () => describeFaults('embedded'));
